#pragma once

#include "engine/tables/conversion.h"
#include "tablegen/regex/dfa.h"

namespace shiftwork {

// A length up to which every text that `pattern` matches converts, so that the engine need not check it.
// UINT32_MAX if every match converts.
uint32_t safe_length(const Dfa& pattern, const Conversion& conversion);

}  // namespace shiftwork
