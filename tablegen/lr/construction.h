// The stages behind build_lr_table(), for reports that show them.
#pragma once

#include <cstdint>
#include <vector>

#include "tablegen/lr/automaton.h"
#include "tablegen/lr/conflicts.h"

namespace shiftwork {

// What a method makes of a grammar, before any conflict is settled.
struct LrMachine {
  LrAutomaton automaton;
  BitSets lookaheads;  // per reduction
};

LrMachine build_machine(const Items& items, Method method, uint32_t max_states);

// Settling conflicts can cut states off. The table drops those and numbers the rest anew.
struct SettledTable {
  LrTable table;
  std::vector<StateId> machine_state;  // per state of the table
  std::vector<Conflict> conflicts;     // what precedence left open, by state of the table
  uint32_t shift_reduce = 0, reduce_reduce = 0;
};

SettledTable settle_table(const Grammar& grammar, const LrMachine& machine);

}  // namespace shiftwork
