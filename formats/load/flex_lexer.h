// --lexer: a flex file as the lexer of a Bison grammar.
#pragma once

#include <string>

#include "formats/load/format.h"
#include "tablegen/flex/flex.h"

namespace shiftwork {

// Throws Error.
std::string read_flex_file(const std::string& path);

// Gives `grammar` the scanner of the settings, or else the one that its `stored` tables were made with, if any.
void apply_flex_lexer(Grammar& grammar, const FormatSettings& settings, const TableSet* stored);

}  // namespace shiftwork
