#pragma once

#include <optional>

#include "tablegen/grammar/grammar.h"

namespace shiftwork {

// The grammar with those groups and repetitions written out that cause conflicts. Nothing if it has no more conflicts
// than it expects, so that such a grammar keeps its rules, or if writing out removes none.
std::optional<Grammar> write_out_helpers(const Grammar& grammar, uint32_t max_states);

}  // namespace shiftwork
