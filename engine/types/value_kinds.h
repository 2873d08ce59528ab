// Which kinds a value has, and which the grammar allows a field.
#pragma once

#include <optional>
#include <vector>

#include "engine/types/plain_text.h"
#include "engine/value/field.h"
#include "engine/value/record.h"

namespace shiftwork {

// A value as the grammar gives it. `converter` and `matched` are where it came from, unless it was computed.
struct GivenValue {
  Scalar value;
  const Converter* converter = nullptr;
  std::string_view matched;

  bool takes_decimal_comma() const { return converter != nullptr && converter->conversion().decimal_comma; }
};

// For a node that is no object or array.
inline GivenValue given_value(const Record& record, const Node& node, std::string& scratch) {
  if (node.kind == Node::Kind::kComputed) return {record.computed[node.index]};
  if (node.kind != Node::Kind::kLeaf) return {};
  const Converter& converter = record.shape->type->converters[node.index];
  return {converter.convert(record.slice(node.extent), scratch), &converter, record.slice(node.extent)};
}

inline ValueKinds nested_kind(const Node& node) {
  return node.kind == Node::Kind::kArray ? kArrayKind : node.size == 1 ? kEmptyObjectKind : kObjectKind;
}

// Turns a number kept as typed into an integer or a float where one holds it.
Scalar with_binary_number(const Scalar& value);
// Without a look at what text spells. None for null.
ValueKinds kind_as_is(const Scalar& value);

inline ValueKinds integer_kind(int64_t value) {
  return value >= -plain::kWidestExactInteger && value <= plain::kWidestExactInteger ? kIntKind : kWideIntKind;
}

inline ValueKinds time_kinds(const plain::IsoTime& time) {
  using Form = plain::IsoTime::Form;
  if (time.form == Form::kDate) return kDateKind;
  size_t digits = time.fraction.size() <= 6 ? 0 : time.fraction.find_last_not_of('0') + 1;
  if (time.form == Form::kNone || digits > 9) return kTextKind;
  return (time.form == Form::kZoned ? kUtcTimeKind : kLocalTimeKind) | (digits > 6 ? +kNanosecondKind : 0) |
         (plain::counts_in_nanoseconds(time.seconds) ? 0 : +kFarTimeKind);
}

// What inference sees in a value. The digits are those of a number, before and after its point.
struct Spelling {
  ValueKinds kinds = 0;
  size_t whole_digits = 0, scale = 0;
};
Spelling spelling_of(const GivenValue& given);

std::string_view without_blanks(std::string_view text);
// The empty text, NA, N/A, NULL, null, \N and -.
bool is_null_word(std::string_view text);
// A time that the grammar reads, and leaves as text for want of a zone only.
plain::IsoTime zoneless_time(const GivenValue& given);

// Per name of `type`, at least the kinds that the grammar can give a field of that name.
std::vector<ValueKinds> declared_kinds(const RecordType& type);

}  // namespace shiftwork
