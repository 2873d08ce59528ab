// Lookaheads by the relations of DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead Sets" (1982).
// On the LR(0) automaton they are LALR(1)'s; on one with split states they are as sharp as the split allows.
#pragma once

#include "tablegen/analysis/bit_sets.h"
#include "tablegen/lr/automaton.h"

namespace shiftwork {

struct Lookaheads {
  BitSets of_goto;       // the tokens that can follow the nonterminal there
  BitSets of_reduction;  // the tokens on which it applies
};

// Per goto, the tokens that can be shifted next with only empty reductions between.
BitSets read_sets(const Items& items, const LrAutomaton& automaton);

Lookaheads exact_lookaheads(const Items& items, const LrAutomaton& automaton);
// Per kernel item, the tokens that can follow its rule there.
BitSets kernel_lookaheads(const Items& items, const LrAutomaton& automaton, const BitSets& of_goto);
// Per reduction: every token for LR(0), FOLLOW of the left side for SLR(1).
BitSets lr0_lookaheads(const Items& items, const LrAutomaton& automaton);
BitSets slr_lookaheads(const Items& items, const LrAutomaton& automaton);

}  // namespace shiftwork
