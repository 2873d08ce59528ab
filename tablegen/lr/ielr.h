// Denny and Malloy, "The IELR(1) algorithm for generating minimal LR(1) parser tables for non-LR(1) grammars with
// conflict resolution" (2010): splits an LR(0) state only where merging would change how some conflict ends.
#pragma once

#include "tablegen/lr/construction.h"

namespace shiftwork {

LrMachine build_ielr(const Items& items, LrAutomaton lr0, uint32_t max_states);

}  // namespace shiftwork
