#include "tablegen/lr/conflicts.h"

namespace shiftwork {

std::vector<Conflict> conflicts_in(const Grammar& grammar, const LrAutomaton& automaton, const BitSets& lookaheads,
                                   StateId id) {
  const LrState& state = automaton.states[id];
  if (state.reductions.empty() || (state.reductions.size() == 1 && state.shift_count == 0 && !state.accepts)) return {};
  BitSets scratch(3, grammar.terminal_count);
  BitRow shifted = scratch[0], claimed = scratch[1], contested = scratch[2];
  add_shifted_tokens(state, shifted);
  bits::assign(claimed, shifted);
  for (size_t i = 0; i < state.reductions.size(); ++i) {
    bits::unite_common(contested, claimed, lookaheads[state.first_reduction + i]);
    bits::unite(claimed, lookaheads[state.first_reduction + i]);
  }
  std::vector<Conflict> conflicts;
  bits::for_each(contested, [&](SymbolId token) {
    Conflict conflict{id, token, bits::has(shifted, token), {}};
    for (size_t i = 0; i < state.reductions.size(); ++i) {
      if (bits::has(lookaheads[state.first_reduction + i], token)) conflict.rules.push_back(state.reductions[i]);
    }
    conflicts.push_back(std::move(conflict));
  });
  return conflicts;
}

Verdict precedence_verdict(const Grammar& grammar, SymbolId token, RuleId rule) {
  SymbolId lender = grammar.rules[rule].precedence_token;
  uint32_t of_rule = lender == kNone ? 0 : grammar.symbols[lender].precedence;
  uint32_t of_token = grammar.symbols[token].precedence;
  if (of_rule == 0 || of_token == 0) return Verdict::kUndecided;
  if (of_rule != of_token) return of_rule > of_token ? Verdict::kReduce : Verdict::kShift;
  switch (grammar.symbols[token].associativity) {
    case Associativity::kLeft: return Verdict::kReduce;
    case Associativity::kRight: return Verdict::kShift;
    case Associativity::kNonassoc: return Verdict::kError;
    case Associativity::kNone: break;
  }
  return Verdict::kTie;
}

std::string missing_precedence(const Grammar& grammar, const Conflict& conflict) {
  if (!conflict.shifts || conflict.rules.empty() || conflict.token == kEndToken) return "";
  const Rule& rule = grammar.rules[conflict.rules[0]];
  const Symbol& token = grammar.symbols[conflict.token];
  if (token.precedence != 0 || rule.precedence_token == kNone || grammar.symbols[rule.precedence_token].precedence == 0)
    return "";
  return token.name + " has no precedence, so the rule's " + (rule.has_own_precedence ? "%prec" : "own") +
         " has no effect: list " + token.name + " in %left, %right or %nonassoc";
}

Action settle(const Grammar& grammar, Conflict& conflict) {
  bool error = false;
  size_t kept = 0;
  // Rules meet the shift in order, and once it has lost the later ones have nothing to be compared with.
  for (RuleId rule : conflict.rules) {
    Verdict verdict = conflict.shifts ? precedence_verdict(grammar, conflict.token, rule) : Verdict::kUndecided;
    if (verdict == Verdict::kReduce || verdict == Verdict::kError) conflict.shifts = false;
    if (verdict != Verdict::kShift && verdict != Verdict::kError) conflict.rules[kept++] = rule;
    error = error || verdict == Verdict::kError;
  }
  conflict.rules.resize(kept);
  if (error) return {};
  if (conflict.shifts) return conflict.token == kEndToken ? Action::accept() : Action::shift(0);
  return Action::reduce(conflict.rules.front());
}

}  // namespace shiftwork
