// The lines at an input's start that are no records, and no header either.
#pragma once

#include "engine/input/input.h"

namespace shiftwork {

struct LeadingLines {
  uint64_t count = 0;
  std::string comment;  // after those, the lines that start so, unless it is empty
};

// Moves the input's first offset and line past them. Throws Error.
void pass_leading_lines(Input& input, const LeadingLines& leading);

}  // namespace shiftwork
