// Where the lookaheads inside an LR(0) state come from: what state splitting needs to know.
#pragma once

#include "tablegen/analysis/bit_sets.h"
#include "tablegen/lr/automaton.h"

namespace shiftwork {

// However its state is reached, a goto is followed by the tokens `always`, and by the lookaheads of `kernel_items`.
struct FollowSources {
  FollowSources(const Items& items, const LrAutomaton& lr0);

  // `of_kernel(i)` gives the lookaheads of the i-th kernel item of the goto's state.
  template <class KernelLookaheads>
  void compute(GotoId id, KernelLookaheads of_kernel, BitRow follow) const {
    bits::assign(follow, always[id]);
    bits::for_each(kernel_items[id], [&](uint32_t index) { bits::unite(follow, of_kernel(index)); });
  }

  BitSets always, kernel_items;  // per goto
};

}  // namespace shiftwork
