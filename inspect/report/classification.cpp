#include "inspect/report/classification.h"

#include <fmt/format.h>

#include "inspect/report/ambiguity.h"
#include "inspect/report/wording.h"
#include "tablegen/lr/lrk.h"

namespace shiftwork {
namespace {

constexpr uint64_t kLrkWorkPerState = 300;  // so that --max-states scales the effort
constexpr size_t kAmbiguityEffort = 20'000, kAmbiguityTries = 50;

void find_useless_symbols(const Grammar& grammar, Classification& result) {
  std::vector<bool> productive = productive_symbols(grammar), useful = reachable_symbols(grammar, productive);
  std::vector<bool> reachable = reachable_symbols(grammar, std::vector<bool>(productive.size(), true));
  for (SymbolId symbol = grammar.terminal_count; symbol < grammar.symbols.size(); ++symbol) {
    if (!productive[symbol]) result.unproductive.push_back(symbol);
    if (!reachable[symbol]) result.unreachable.push_back(symbol);
    if (!useful[symbol]) result.useless_nonterminals.push_back(symbol);
  }
  std::vector<bool> in_rules(productive.size());
  for (const Rule& rule : grammar.rules) {
    for (SymbolId symbol : rule.rhs) in_rules[symbol] = true;
  }
  for (SymbolId token = 0; token < grammar.terminal_count; ++token) {
    if (!reachable[token]) (in_rules[token] ? result.unreachable : result.unused_tokens).push_back(token);
  }
}

void find_inadequate_states(const LrAutomaton& lr0, Classification& result) {
  StatePaths paths(lr0);
  result.lr0_states = lr0.size();
  result.is_lr0_with_end_marker = true;
  for (StateId id = 0; id < lr0.size(); ++id) {
    const LrState& state = lr0.states[id];
    InadequateState found{{}, state.reductions, {}};
    if (state.accepts) found.complete.insert(found.complete.begin(), 0);
    if (found.complete.empty() || found.complete.size() + state.shift_count == 1) continue;
    if (!state.reductions.empty()) result.is_lr0_with_end_marker = false;
    found.prefix = paths.symbols_to(id);
    for (Transition shift : state.shifts()) found.shifts.push_back(shift.symbol);
    result.inadequate_states.push_back(std::move(found));
  }
}

// `cells_of(state)` gives a state's contested cells, without their prefix.
template <class CellsOf>
MethodConflicts tally_cells(MethodConflicts tally, const Grammar& grammar, const LrAutomaton& automaton,
                            CellsOf cells_of) {
  StatePaths paths(automaton);
  tally.automaton_states = automaton.size();
  for (StateId state = 0; state < automaton.size(); ++state) {
    std::vector<ContestedCell> cells = cells_of(state);
    tally.states += !cells.empty();
    for (const ContestedCell& cell : cells) {
      tally.shift_reduce += cell.conflict.shift_reduce();
      tally.reduce_reduce += cell.conflict.reduce_reduce();
    }
    cells.resize(std::min(cells.size(), Classification::kMaxListed - tally.cells.size()));
    std::sort(cells.begin(), cells.end(), [&](const ContestedCell& a, const ContestedCell& b) {
      return names_of(grammar, a.lookahead) < names_of(grammar, b.lookahead);
    });
    for (ContestedCell& cell : cells) tally.cells.emplace_back(std::move(cell)).prefix = paths.symbols_to(state);
  }
  return tally;
}

MethodConflicts tally_conflicts(std::string key, std::string title, const Grammar& grammar, const LrMachine& machine) {
  return tally_cells({std::move(key), std::move(title)}, grammar, machine.automaton, [&](StateId state) {
    std::vector<ContestedCell> cells;
    for (const Conflict& conflict : conflicts_in(grammar, machine.automaton, machine.lookaheads, state)) {
      cells.push_back({conflict, {conflict.token}});
    }
    return cells;
  });
}

MethodConflicts tally_conflicts(const Grammar& grammar, const LrkMachine& machine) {
  MethodConflicts named{fmt::format("lr{}", machine.k), fmt::format("LR({})", machine.k)};
  return tally_cells(std::move(named), grammar, machine.automaton, [&](StateId state) {
    std::vector<ContestedCell> cells;
    for (const auto& [lookahead, cell] : machine.cells[state]) {
      if (cell.is_open()) cells.push_back({cell, lookahead});
    }
    return cells;
  });
}

bool shows_ambiguity(const ParserModel& model) {
  const std::vector<Conflict>& conflicts = model.settled.conflicts;
  for (size_t i = 0; i < conflicts.size(); i += conflicts.size() / kAmbiguityTries + 1) {
    size_t budget = kAmbiguityEffort;
    if (find_ambiguity(model, conflicts[i], budget)) return true;
  }
  return false;
}

void try_longer_lookaheads(const Items& items, uint32_t max_states, Classification& result) {
  LrkLimits whole{max_states, kLrkWorkPerState * max_states}, verdict = whole;
  verdict.stop_at_conflict = true;
  for (uint32_t k = 2; k <= kMaxLookahead && !result.min_lr_k; ++k) {
    std::optional<LrkMachine> machine = build_lrk(items, k, verdict);
    if (!machine) return;
    if (machine->has_conflict) {
      result.not_lr_up_to = k;
    } else {
      result.min_lr_k = k;
    }
  }
  for (uint32_t k = 2; k <= result.min_lr_k.value_or(0); ++k) {
    if (auto machine = build_lrk(items, k, whole)) result.methods.push_back(tally_conflicts(items.grammar(), *machine));
  }
}

void find_lr_class(const ParserModel& ielr, Classification& result) {
  const Grammar& grammar = ielr.grammar;
  LrMachine slr = build_machine(ielr.items, Method::kSlr, ielr.max_states);
  find_inadequate_states(slr.automaton, result);
  result.methods.push_back(tally_conflicts("slr1", "SLR(1)", grammar, slr));
  result.methods.push_back(
      tally_conflicts("lalr1", "LALR(1)", grammar, build_machine(ielr.items, Method::kLalr, ielr.max_states)));
  if (std::optional<LrMachine> canonical = machine_within(ielr.items, Method::kLr1, ielr.max_states)) {
    result.methods.push_back(tally_conflicts("lr1", "LR(1)", grammar, *canonical));
  }
  result.is_slr1 = result.methods[0].states == 0;
  result.is_lalr1 = result.methods[1].states == 0;
  result.is_lr1 = ielr.settled.conflicts.empty();

  if (result.is_lr1) {
    result.min_lr_k = result.inadequate_states.empty() ? 0 : 1;
  } else if (shows_ambiguity(ielr)) {
    result.ambiguous = true;
    result.not_lr_up_to = kMaxLookahead;
  } else {
    result.not_lr_up_to = 1;
    try_longer_lookaheads(ielr.items, ielr.max_states, result);
  }
  if (result.min_lr_k) result.ambiguous = false;
}

}  // namespace

Classification classify(const Grammar& grammar, uint32_t max_states) {
  Grammar rules_alone = grammar;
  for (Rule& rule : rules_alone.rules) rule.precedence_token = kNone;
  ParserModel ielr(rules_alone, Method::kIelr, max_states);

  Classification result;
  find_useless_symbols(grammar, result);
  for (SymbolId symbol = 0; symbol < grammar.symbols.size(); ++symbol) {
    if (ielr.sets.nullable[symbol]) result.nullable.push_back(symbol);
  }
  result.finite = is_finite(grammar, ielr.sets);
  if (result.finite) result.language = list_sentences(grammar, Classification::kMaxListed);
  result.right_linear = is_right_linear(grammar);
  result.left_linear = is_left_linear(grammar);
  Ll1Table ll1(grammar, ielr.sets);
  result.predict = std::move(ll1.predict);
  result.ll1_conflicts = std::move(ll1.conflicts);
  find_lr_class(ielr, result);
  return result;
}

}  // namespace shiftwork
