// From a pattern to a DFA that agrees with PCRE2 on every line on which it is sure.
#pragma once

#include "engine/tables/layout_set.h"
#include "formats/patterns/ordered_nfa.h"

namespace shiftwork {

struct CaptureDfa {
  CaptureTable table;
  bool finds_later_starts = true;  // else a match that starts within the line is left to PCRE2
};

// Being sure that a line does not match takes more states, and pays only if another layout follows. Throws NoDfa.
CaptureDfa build_capture_dfa(const OrderedNfa& nfa, bool tells_failures);

}  // namespace shiftwork
