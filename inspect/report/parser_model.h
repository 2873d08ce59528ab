// A grammar's parser under one method, with all that reports ask about it.
#pragma once

#include <cstdint>
#include <vector>

#include "tablegen/analysis/language.h"
#include "tablegen/analysis/shortest.h"
#include "tablegen/lr/build.h"
#include "tablegen/lr/construction.h"

namespace shiftwork {

// The lightest path from the start to each state.
class StatePaths {
 public:
  // A symbol weighs one unless `weights` are given.
  explicit StatePaths(const LrAutomaton& automaton, const std::vector<uint32_t>* weights = nullptr);

  bool reaches(StateId state) const { return weight_[state] != UINT64_MAX; }
  uint64_t weight(StateId state) const { return weight_[state]; }
  Symbols symbols_to(StateId state) const;

 private:
  std::vector<uint64_t> weight_;
  std::vector<StateId> previous_;
  std::vector<SymbolId> last_symbol_;
};

// States are numbered as in the table, except in `machine`. The grammar must outlive the model.
struct ParserModel {
  ParserModel(const Grammar& grammar, Method method, uint32_t max_states = kDefaultMaxStates);

  const LrState& state(StateId id) const { return automaton.states[id]; }
  // The symbol that enters any state but the first.
  SymbolId symbol_into(StateId id) const { return items.next(state(id).kernel[0] - 1); }
  // Before precedence.
  ConstBitRow lookaheads(StateId id, RuleId rule) const;
  // More conflicts of either kind than %expect and %expect-rr allow.
  bool has_unexpected_conflicts() const;

  const Grammar& grammar;
  Method method;
  uint32_t max_states;
  Items items;
  SymbolSets sets;
  ShortestDerivations shortest;
  LrMachine machine;
  SettledTable settled;
  LrAutomaton automaton;  // with only the shifts that the table makes
  Relation predecessors;
  StatePaths fewest_tokens;
};

// Nothing past `max_states`.
std::optional<LrMachine> machine_within(const Items& items, Method method, uint32_t max_states);

}  // namespace shiftwork
