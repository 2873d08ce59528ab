// Reads %join, %ignore and %header.
#pragma once

#include "tablegen/reader/syntax.h"

namespace shiftwork::lr_syntax {

LinePattern read_line_pattern(GrammarScanner& in, const File& file, const Grammar& grammar);
// Throws GrammarError where one of them does not go with the grammar's %records.
void check_line_rules(const Grammar& grammar);

}  // namespace shiftwork::lr_syntax
