#pragma once

#include "tablegen/regex/regex.h"

namespace shiftwork {

// The expression as flex reads it: `.` and negated classes match one byte, and not one UTF-8 character.
RegexPtr over_bytes(const RegexPtr& regex);

}  // namespace shiftwork
