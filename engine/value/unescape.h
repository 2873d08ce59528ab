#pragma once

#include <string>
#include <string_view>

#include "engine/tables/conversion.h"

namespace shiftwork {

// The byte that every escape of a conversion starts with.
char escape_lead(const Conversion& conversion);
// Whether the text has a line end, or in an XML attribute a tab, that the conversion changes.
inline bool has_carriage_return(std::string_view text, const Conversion& conversion) {
  if (conversion.escapes != Conversion::Escapes::kNewlines && conversion.escapes != Conversion::Escapes::kXml)
    return false;
  return text.find('\r') != text.npos ||
         (!conversion.escaped.empty() && text.find_first_of(conversion.escaped) != text.npos);
}

// Replaces `out`. What is no escape stays as typed, and half a surrogate pair becomes U+FFFD.
void unescape(std::string_view text, const Conversion& conversion, std::string& out);

}  // namespace shiftwork
