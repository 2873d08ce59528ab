// Converts values to a field's type. This defines the result: the loops that convert whole columns only take short
// cuts for the usual spellings.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "engine/base/byte_buffer.h"
#include "engine/types/value_kinds.h"

namespace shiftwork {

__extension__ using Int128 = __int128;

// One per worker and field.
class Caster {
 public:
  // Both outlive it.
  Caster(const Field& field, const TypeContext& context);

  // Nothing if the value does not convert, or is not among the field's accepted kinds. Dates and local times are times
  // as if in UTC, decimals are numbers with all their places, and a struct or list takes only what is null.
  // The result's text is valid until the next call.
  std::optional<Scalar> cast(const GivenValue& given);
  // Why not, as a reject's message.
  std::string explain(const GivenValue& given);

 private:
  std::string_view text_of(const Scalar& value);
  std::optional<Scalar> as_is(const Scalar& value);
  std::optional<Scalar> to_text(const Scalar& value);
  std::optional<Scalar> to_decimal(std::string_view text, bool decimal_comma);
  std::optional<Scalar> to_time(const GivenValue& given, std::string_view text);
  std::optional<Scalar> read_format(std::string_view text);

  const Field& field_;
  const TypeContext& context_;
  std::shared_ptr<const TimeReader> format_;
  ByteBuffer spelled_;
  std::string scratch_, padded_;
};

// Of a decimal that cast() gave: its digits without the point.
Int128 unscaled_value(std::string_view decimal);

// As --types spells it. A struct and a list are just that.
std::string type_name(const Field& field);

// Reads the format with UTC for a zone that neither the text nor `time` names.
std::shared_ptr<const TimeReader> format_reader(const std::string& format, TimeOptions time);

}  // namespace shiftwork
