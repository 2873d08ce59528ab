#pragma once

#include "tablegen/lr/automaton.h"

namespace shiftwork {

// Knuth's LR(1) automaton: a copy of each LR(0) state for every distinct set of lookaheads that its kernel can have.
LrAutomaton split_canonically(const Items& items, const LrAutomaton& lr0, uint32_t max_states);

}  // namespace shiftwork
