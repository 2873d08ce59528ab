#pragma once

#include <string>

#include "engine/value/record.h"
#include "engine/value/spelling.h"

namespace shiftwork::test {

// The value as JSON, or "reject". The padding is digits, which a check that looks too far would take for text.
inline std::string converted(const Converter& converter, const std::string& text) {
  std::string padded = text + std::string(kPadding, '7'), scratch;
  std::string_view matched(padded.data(), text.size());
  if (!converter.check(matched)) return "reject";
  ByteBuffer json;
  write_json_scalar(json, converter.convert(matched, scratch));
  return std::string(json.view());
}

inline std::string converted(const Conversion& conversion, const std::string& text, const TimeOptions& time = {}) {
  return converted(Converter(conversion, time), text);
}

}  // namespace shiftwork::test
