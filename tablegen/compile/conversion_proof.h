#pragma once

#include "engine/tables/conversion.h"
#include "tablegen/regex/dfa.h"

namespace shiftwork {

// True only if every text that `pattern` matches converts, so that the engine need not check.
bool always_converts(const Dfa& pattern, const Conversion& conversion);

}  // namespace shiftwork
