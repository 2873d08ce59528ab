#include "inspect/report/parser_model.h"

#include <set>

namespace shiftwork {
namespace {

LrAutomaton automaton_of_table(const LrMachine& machine, const SettledTable& settled) {
  LrAutomaton automaton;
  for (StateId id = 0; id < settled.table.state_count(); ++id) {
    LrState state = machine.automaton.states[settled.machine_state[id]];
    state.transitions.clear();
    state.shift_count = 0;
    LrTable::Row row = settled.table.row(id);
    for (size_t i = 0; i < row.symbols.size(); ++i) {
      Action action = Action::from_bits(row.actions[i]);
      if (action.kind() != Action::kShift) continue;
      state.transitions.push_back({row.symbols[i], action.value()});
      state.shift_count += row.symbols[i] < settled.table.terminal_count;
    }
    automaton.add(std::move(state));
  }
  return automaton;
}

}  // namespace

StatePaths::StatePaths(const LrAutomaton& automaton, const std::vector<uint32_t>* weights)
    : weight_(automaton.size(), UINT64_MAX), previous_(automaton.size(), kNone), last_symbol_(automaton.size(), kNone) {
  weight_[0] = 0;
  std::set<std::pair<uint64_t, StateId>> queue{{0, 0}};
  while (!queue.empty()) {
    auto [weight, state] = queue.extract(queue.begin()).value();
    if (weight > weight_[state]) continue;
    for (auto [symbol, target] : automaton.states[state].transitions) {
      uint64_t total = weight + (weights != nullptr ? (*weights)[symbol] : 1);
      if (total >= weight_[target]) continue;
      weight_[target] = total;
      previous_[target] = state;
      last_symbol_[target] = symbol;
      queue.emplace(total, target);
    }
  }
}

Symbols StatePaths::symbols_to(StateId state) const {
  Symbols symbols;
  for (; previous_[state] != kNone; state = previous_[state]) symbols.push_back(last_symbol_[state]);
  std::reverse(symbols.begin(), symbols.end());
  return symbols;
}

ParserModel::ParserModel(const Grammar& grammar, Method method, uint32_t max_states)
    : grammar(grammar),
      method(method),
      max_states(max_states),
      items(grammar),
      sets(grammar),
      shortest(grammar),
      machine(build_machine(items, method, max_states)),
      settled(settle_table(grammar, machine)),
      automaton(automaton_of_table(machine, settled)),
      predecessors(automaton.predecessors()),
      fewest_tokens(automaton, &shortest.length) {}

ConstBitRow ParserModel::lookaheads(StateId id, RuleId rule) const {
  return machine.lookaheads[machine.automaton.states[settled.machine_state[id]].reduction_of(rule)];
}

bool ParserModel::has_unexpected_conflicts() const {
  return settled.shift_reduce > grammar.expected_shift_reduce.value_or(0) ||
         settled.reduce_reduce > grammar.expected_reduce_reduce.value_or(0);
}

std::optional<LrMachine> machine_within(const Items& items, Method method, uint32_t max_states) {
  try {
    return build_machine(items, method, max_states);
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::kLimit) throw;
    return std::nullopt;
  }
}

}  // namespace shiftwork
