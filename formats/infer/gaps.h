// What separates values.
#pragma once

#include <span>

#include "formats/infer/column.h"

namespace shiftwork::inference {

// The gap of this name: LINE_END, BAR, TAB, COLONS, DASH, RULE, ARROW, COLON, COMMA, SEMICOLON, BRACKET, SPACE or END.
const Gap& gap_named(std::string_view name);
// The gap that a delimiter makes.
const Gap& delimiter_gap(char delimiter);

struct GapRules {
  bool needs_blank = false;  // it must hold a blank or a delimiter, unless a bracket follows
  bool may_be_empty = false;
  bool has_clear_end = false;  // no mark after the value can be part of it
  bool dash_is_value = false;
  bool dash_may_be_value = false;  // it is one unless every line has it
  char delimiter = 0;              // that of the cells, if there are any
};

// The gap with which most of the texts start, and how many do.
std::pair<Gap, size_t> commonest_gap(Prefixes& prefixes, const Texts& texts, const GapRules& rules);

}  // namespace shiftwork::inference
