#pragma once

#include <string>
#include <string_view>

#include "engine/tables/conversion.h"

namespace shiftwork {

// The byte that every escape of a conversion starts with.
char escape_lead(const Conversion& conversion);

// Replaces `out`. What is no escape stays as typed, and half a surrogate pair becomes U+FFFD.
void unescape(std::string_view text, const Conversion& conversion, std::string& out);

}  // namespace shiftwork
