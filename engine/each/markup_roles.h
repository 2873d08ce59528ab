// What the tokens of the XML grammar are to a reader of elements.
#pragma once

#include <vector>

#include "engine/value/record.h"

namespace shiftwork {

enum class MarkupRole : uint8_t { kOther, kOpen, kAttribute, kValue, kText, kIndent, kClose, kEmptyClose, kDoctype };

struct MarkupToken {
  MarkupRole role = MarkupRole::kOther;
  bool has_custom_entity = false;
  const Converter* converter = nullptr;
};

// Per terminal, of tables for which is_markup() holds.
std::vector<MarkupToken> markup_tokens(const RecordType& type);

inline bool is_xml_space(char byte) { return byte == ' ' || byte == '\n' || byte == '\t' || byte == '\r'; }

}  // namespace shiftwork
