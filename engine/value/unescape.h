#pragma once

#include <string>
#include <string_view>

#include "engine/tables/conversion.h"

namespace shiftwork {

// The byte that every escape of a conversion starts with.
char escape_lead(const Conversion& conversion);
// Whether the text has a line end that the conversion changes.
inline bool has_carriage_return(std::string_view text, const Conversion& conversion) {
  return (conversion.escapes == Conversion::Escapes::kNewlines || conversion.escapes == Conversion::Escapes::kXml) &&
         text.find('\r') != std::string_view::npos;
}

// Replaces `out`. What is no escape stays as typed, and half a surrogate pair becomes U+FFFD.
void unescape(std::string_view text, const Conversion& conversion, std::string& out);

}  // namespace shiftwork
