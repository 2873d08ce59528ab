#pragma once

#include <vector>

#include "engine/tables/table_set.h"
#include "tablegen/lexer/pattern_union.h"

namespace shiftwork {

// Warns of the tokens that the scanners of `tables` leave to be lexed one at a time.
void warn_of_slow_tokens(const Grammar& grammar, const PatternSet& set, const TableSet& tables,
                         std::vector<Diagnostic>& warnings);

}  // namespace shiftwork
