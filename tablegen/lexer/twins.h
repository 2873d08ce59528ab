// Twins are tokens that nothing but a derivation tells apart, such as the alternatives of a list of keywords. A scan
// can take them all for one, which leaves it few marks, few contexts and few shapes.
#pragma once

#include <optional>

#include "engine/tables/table_set.h"
#include "tablegen/lexer/pattern_union.h"

namespace shiftwork {

// The patterns with each set of twins united in one of them, and no pattern for the others. Nothing if there are too
// few twins to matter. Reads `lr`, `values`, `framing` and `attributes` of `tables`.
std::optional<PatternSet> merge_twins(const PatternSet& set, const TableSet& tables);

}  // namespace shiftwork
