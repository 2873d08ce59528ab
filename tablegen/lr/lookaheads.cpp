#include "tablegen/lr/lookaheads.h"

#include "tablegen/analysis/symbol_sets.h"

namespace shiftwork {
namespace {

struct GotoRelations {
  Relation::Pairs includes;  // goto -> a goto whose rule it can end
  Relation::Pairs lookback;  // reduction -> a goto that it can lead to
};

// Follows each rule of each goto's nonterminal through the automaton.
GotoRelations relate_gotos(const Items& items, const LrAutomaton& automaton) {
  const Grammar& grammar = items.grammar();
  GotoRelations relations;
  std::vector<StateId> first_step(grammar.symbols.size());  // spares a search in the widest states
  for (const LrState& origin : automaton.states) {
    for (Transition transition : origin.transitions) first_step[transition.symbol] = transition.target;
    GotoId id = origin.first_goto;
    for (Transition transition : origin.gotos()) {
      for (RuleId rule : items.rules_of(transition.symbol)) {
        const LrState* state = &origin;
        for (ItemId item = items.first_of(rule); items.next(item) != kNone; ++item) {
          SymbolId symbol = items.next(item);
          if (!grammar.is_terminal(symbol) && items.rest_is_nullable(item + 1)) {
            relations.includes.emplace_back(state->goto_on(symbol), id);
          }
          state = &automaton.states[state == &origin ? first_step[symbol] : state->target(symbol)];
        }
        relations.lookback.emplace_back(state->reduction_of(rule), id);
      }
      ++id;
    }
  }
  return relations;
}

}  // namespace

BitSets read_sets(const Items& items, const LrAutomaton& automaton) {
  // What a goto reads depends only on its target, so the relation is over states, which are fewer.
  BitSets of_state(automaton.size(), items.grammar().terminal_count);
  Relation::Pairs reads;
  for (StateId state = 0; state < automaton.size(); ++state) {
    add_shifted_tokens(automaton.states[state], of_state[state]);
    for (Transition transition : automaton.states[state].gotos()) {
      if (items.nullable(transition.symbol)) reads.emplace_back(state, transition.target);
    }
  }
  unite_along(Relation(automaton.size(), reads), of_state);

  BitSets of_goto(automaton.goto_count, items.grammar().terminal_count);
  GotoId id = 0;
  for (const LrState& state : automaton.states) {
    for (Transition transition : state.gotos()) bits::assign(of_goto[id++], of_state[transition.target]);
  }
  return of_goto;
}

Lookaheads exact_lookaheads(const Items& items, const LrAutomaton& automaton) {
  Lookaheads sets{read_sets(items, automaton), BitSets(automaton.reduction_count, items.grammar().terminal_count)};
  GotoRelations relations = relate_gotos(items, automaton);
  unite_along(Relation(automaton.goto_count, relations.includes), sets.of_goto);
  for (auto [reduction, id] : relations.lookback) bits::unite(sets.of_reduction[reduction], sets.of_goto[id]);
  return sets;
}

BitSets kernel_lookaheads(const Items& items, const LrAutomaton& automaton, const BitSets& of_goto) {
  BitSets sets(automaton.kernel_item_count, items.grammar().terminal_count);
  Relation::Pairs moved_from;
  for (const LrState& state : automaton.states) {
    for (Transition transition : state.transitions) {
      const LrState& target = automaton.states[transition.target];
      uint32_t id = target.first_kernel_item;
      for (ItemId item : target.kernel) {
        if (items.in_kernel(item - 1)) {
          moved_from.emplace_back(id, state.first_kernel_item + state.kernel_index(item - 1));
        } else {
          bits::unite(sets[id], of_goto[state.goto_on(items.lhs(item))]);
        }
        ++id;
      }
    }
  }
  unite_along(Relation(automaton.kernel_item_count, moved_from), sets);
  return sets;
}

BitSets lr0_lookaheads(const Items& items, const LrAutomaton& automaton) {
  uint32_t tokens = items.grammar().terminal_count;
  BitSets sets(automaton.reduction_count, tokens);
  for (uint32_t reduction = 0; reduction < automaton.reduction_count; ++reduction) {
    for (SymbolId token = 0; token < tokens; ++token) bits::add(sets[reduction], token);
  }
  return sets;
}

BitSets slr_lookaheads(const Items& items, const LrAutomaton& automaton) {
  const Grammar& grammar = items.grammar();
  SymbolSets symbols(grammar);
  BitSets sets(automaton.reduction_count, grammar.terminal_count);
  uint32_t reduction = 0;
  for (const LrState& state : automaton.states) {
    for (RuleId rule : state.reductions) bits::assign(sets[reduction++], symbols.follow[grammar.rules[rule].lhs]);
  }
  return sets;
}

}  // namespace shiftwork
