// The words of a syntax error.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "engine/tables/lexer_table.h"

namespace shiftwork {

// The word or the single character at the start of `text`, which is not empty.
std::string quote_start(std::string_view text);

// "; expected a, b or c", or nothing for an empty list.
std::string expectation(const std::vector<std::string>& names);

// The fixed texts, quoted, with which a match can go on from `state`. None if there are many ways.
std::vector<std::string> fixed_continuations(const LexerTable& table, uint32_t state);

}  // namespace shiftwork
