#include "engine/packed/plain_tables.h"

namespace shiftwork {

Numbering::Numbering(const LrTable& lr, std::vector<StateId> order)
    : states(lr.state_count()),
      terminals(lr.terminal_count),
      nonterminals(lr.symbol_count() - terminals),
      original(std::move(order)),
      renumbered(states, kNone),
      pops{0},
      pushes{0} {
  require_intact(original.size() == states && original[0] == 0, "the order of states");
  for (StateId state = 0; state < states; ++state) {
    require_intact(original[state] < states && renumbered[original[state]] == kNone, "the order of states");
    renumbered[original[state]] = state;
  }
  for (const LrRule& rule : lr.rules) {
    pops.push_back(static_cast<uint32_t>(rule.rhs.size()));
    pushes.push_back(rule.lhs - terminals);
  }
}

uint32_t Numbering::code_of(Action action) const {
  if (action.kind() == Action::kError) return 0;
  if (action.kind() == Action::kAccept) return states;
  return action.kind() == Action::kShift ? renumbered[action.value()] : StateId{states + action.value()};
}

unsigned Numbering::cell_width() const {
  size_t largest = std::max<size_t>({states + pops.size(), terminals, nonterminals, std::ranges::max(pops)});
  if (largest < UINT8_MAX) return 1;
  return largest < UINT16_MAX ? 2 : 4;
}

void PlainTables::require_equal(const LrTable& lr) const {
  const Numbering& numbers = numbering_;
  std::vector<StateId> reduced_in(lr.rules.size(), kNone);
  for (StateId state = 0; state < numbers.states; ++state) {
    LrTable::Row row = lr.row(numbers.original[state]);
    for (size_t i = 0; i < row.symbols.size(); ++i) {
      SymbolId symbol = row.symbols[i];
      Action cell = Action::from_bits(row.actions[i]);
      if (cell.kind() == Action::kReduce) reduced_in[cell.value()] = state;
      uint32_t packed =
          symbol < numbers.terminals ? action(state, symbol) : uint32_t{go(state, symbol - numbers.terminals)};
      require_intact(packed == numbers.code_of(cell), "a packed cell that differs from the LR table");
    }
    size_t listed = 0;
    for (SymbolId terminal = 0; terminal < numbers.terminals; ++terminal) {
      if (listed < row.symbols.size() && row.symbols[listed] == terminal) {
        ++listed;
      } else if (uint32_t code = action(state, terminal); code != 0) {
        RuleId rule = code - numbers.states;
        require_intact(rule < reduced_in.size() && reduced_in[rule] == state, "a default reduction");
      }
    }
  }
  // Accepting pops all but the stack's first entry, and must lead back to the start state.
  require_intact(go(0, numbers.pushes[1]) == 0, "the way back to the start state");
}

}  // namespace shiftwork
