#pragma once

#include "engine/tables/table_set.h"
#include "tablegen/lexer/pattern_union.h"

namespace shiftwork {

// Sets `scan` and `forecast`, each where it pays. Reads `lr`, `framing` and `lexer`.
void build_scanners(const PatternSet& set, TableSet& tables);

}  // namespace shiftwork
