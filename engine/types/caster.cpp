#include "engine/types/caster.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/value/numbers.h"
#include "engine/value/spelling.h"
#include "engine/value/time_reader.h"
#include "engine/value/time_zone.h"

namespace shiftwork {
namespace {

Scalar time_scalar(int64_t seconds, std::string_view fraction = {}) {
  return {.type = Scalar::Type::kTime, .integer = seconds, .text = fraction};
}

Scalar day_of(int64_t seconds) { return time_scalar(seconds - (seconds - kEarliestTime) % kSecondsPerDay); }

}  // namespace

std::shared_ptr<const TimeReader> format_reader(const std::string& format, TimeOptions time) {
  if (!time.zone) time.zone = std::make_shared<TimeZone>(0);
  return std::make_shared<TimeReader>(std::vector{format}, time);
}

Caster::Caster(const Field& field, const TypeContext& context) : field_(field), context_(context) {
  if (field.format.empty()) return;
  TimeOptions time = context.time;
  if (field.type != Field::Type::kUtcTime) time.zone.reset();
  format_ = format_reader(field.format, time);
}

std::string_view Caster::text_of(const Scalar& value) {
  using Type = Scalar::Type;
  if (value.type == Type::kText || value.type == Type::kNumber || value.type == Type::kJson) return value.text;
  spelled_.clear();
  write_bare_scalar(spelled_, value);
  return spelled_.view();
}

std::optional<Scalar> Caster::as_is(const Scalar& typed) {
  Scalar value = field_.is_text() ? typed : with_binary_number(typed);
  if (field_.accepted != kAnyKind && (kind_as_is(value) & field_.accepted) == 0) return std::nullopt;
  if (field_.is_text()) return Scalar{.type = Scalar::Type::kText, .text = text_of(value)};
  if (field_.type != Field::Type::kFloat || value.type == Scalar::Type::kFloat) return value;
  return Scalar{.type = Scalar::Type::kFloat, .real = static_cast<double>(value.integer)};
}

std::optional<Scalar> Caster::to_text(const Scalar& value) {
  if (field_.type == Field::Type::kJson && context_.is_json) {
    spelled_.clear();
    write_json_scalar(spelled_, value);
    return Scalar{.type = Scalar::Type::kText, .text = spelled_.view()};
  }
  std::string_view text = text_of(value);
  if (text.empty() && context_.has_cells && field_.reading == Field::Reading::kInferred) return Scalar{};
  return Scalar{.type = Scalar::Type::kText, .text = text};
}

std::optional<Scalar> Caster::cast(const GivenValue& given) {
  using Type = Field::Type;
  const Scalar& value = given.value;
  if (value.type == Scalar::Type::kNull) return value;
  if (field_.reading == Field::Reading::kAsIs) return as_is(value);
  if (value.type == Scalar::Type::kJson && field_.is_text())
    return Scalar{.type = Scalar::Type::kText, .text = value.text};
  if (field_.accepted != kAnyKind && (spelling_of(given).kinds & ~field_.accepted) != 0) return std::nullopt;
  bool is_inferred = field_.reading == Field::Reading::kInferred;
  std::string_view text = without_blanks(text_of(value));
  bool is_null = text.empty() || (is_inferred && is_null_word(text));
  if (field_.is_text() && !(field_.type == Type::kJson && is_inferred && is_null)) return to_text(value);
  if (is_null) return Scalar{};

  switch (field_.type) {
    case Type::kBool:
      if (auto truth = read_bool(text)) return Scalar{.type = Scalar::Type::kBool, .integer = *truth};
      break;
    case Type::kInt:
      if (value.type == Scalar::Type::kFloat && text.ends_with(".0")) text.remove_suffix(2);
      if (auto integer = read_integer(text)) return Scalar{.type = Scalar::Type::kInt, .integer = *integer};
      break;
    case Type::kFloat:
      if (auto real = read_float(text, given.takes_decimal_comma()))
        return Scalar{.type = Scalar::Type::kFloat, .real = *real};
      break;
    case Type::kNumber:
      if (is_json_number(text)) return Scalar{.type = Scalar::Type::kNumber, .text = text};
      break;
    case Type::kDecimal: return to_decimal(text, given.takes_decimal_comma());
    case Type::kDate:
    case Type::kUtcTime:
    case Type::kLocalTime: return to_time(given, text);
    default: break;
  }
  return std::nullopt;
}

// Zeros may be dropped or added, but no other digit.
std::optional<Scalar> Caster::to_decimal(std::string_view text, bool decimal_comma) {
  bool negative = text.starts_with('-');
  text.remove_prefix(negative || text.starts_with('+'));
  int64_t shift = field_.scale;
  if (size_t mark = text.find_first_of("eE"); mark != std::string_view::npos) {
    constexpr int64_t kLargestExponent = 1'000'000;
    std::optional<int64_t> exponent = read_integer(text.substr(mark + 1));
    if (!exponent || *exponent > kLargestExponent || *exponent < -kLargestExponent) return std::nullopt;
    shift += *exponent;
    text = text.substr(0, mark);
  }
  std::string& digits = scratch_.assign(text);
  if (size_t point = text.find_first_of(decimal_comma ? ".," : "."); point != std::string_view::npos) {
    shift -= static_cast<int64_t>(text.size() - point - 1);
    digits.erase(point, 1);
  }
  if (digits.empty() || ascii::count_leading_digits(digits) != digits.size()) return std::nullopt;
  digits.erase(0, digits.find_first_not_of('0'));
  if (!digits.empty()) {
    for (; shift < 0 && digits.back() == '0'; ++shift) digits.pop_back();
    if (shift < 0 || digits.size() + shift > field_.precision) return std::nullopt;
    digits.append(shift, '0');
  }
  negative &= !digits.empty();
  if (digits.size() <= field_.scale) digits.insert(0, field_.scale + 1 - digits.size(), '0');
  if (field_.scale > 0) digits.insert(digits.size() - field_.scale, 1, '.');
  if (negative) digits.insert(0, 1, '-');
  return Scalar{.type = Scalar::Type::kNumber, .text = digits};
}

std::optional<Scalar> Caster::read_format(std::string_view text) {
  text = {padded_.assign(text).append(kPadding, '\0').data(), text.size()};
  std::optional<TimeFields> read = format_->read(text);
  if (!read) return std::nullopt;
  if (field_.type == Field::Type::kDate && std::min({read->year, read->month, read->day}) != TimeFields::kAbsent) {
    return time_scalar(days_since_1970(read->year, read->month, read->day) * kSecondsPerDay);
  }
  Scalar time = format_->convert(text, scratch_);
  if (time.type != Scalar::Type::kTime) return std::nullopt;
  return field_.type == Field::Type::kDate ? day_of(time.integer) : time;
}

std::optional<Scalar> Caster::to_time(const GivenValue& given, std::string_view text) {
  using Form = plain::IsoTime::Form;
  bool is_grammars = given.converter != nullptr && given.converter->time_reader() != nullptr;
  if (format_ && !(context_.is_retyped && given.converter == nullptr)) {
    return read_format(is_grammars ? given.converter->peel(given.matched).text : text);
  }
  plain::IsoTime time{Form::kZoned, given.value.integer, given.value.text};
  if (given.value.type != Scalar::Type::kTime) time = plain::read_iso_time(text);
  if (time.form == Form::kNone) time = zoneless_time(given);
  if (time.form == Form::kNone) return std::nullopt;
  if (field_.type == Field::Type::kDate) {
    return time.form == Form::kDate || is_grammars ? std::optional(day_of(time.seconds)) : std::nullopt;
  }
  bool is_utc = field_.type == Field::Type::kUtcTime;
  if (time.form != Form::kZoned && is_utc && context_.time.zone) {
    time = {Form::kZoned, context_.time.zone->to_utc(time.seconds), time.fraction};
  }
  bool in_range = field_.nanoseconds ? plain::counts_in_nanoseconds(time.seconds)
                                     : time.seconds >= kEarliestTime && time.seconds <= kLatestTime;
  if (!in_range || is_utc != (time.form == Form::kZoned)) return std::nullopt;
  return time_scalar(time.seconds, time.fraction);
}

std::string Caster::explain(const GivenValue& given) {
  using Type = Field::Type;
  std::string_view text = without_blanks(text_of(given.value));
  std::string value = quoted_excerpt(text);
  std::string hint = is_null_word(text) ? fmt::format("; --null {} makes it null", value) : "";
  auto as_converted = [&](Conversion::Type type) { return Converter({.type = type}, {}).explain(text) + hint; };
  switch (field_.type) {
    case Type::kBool: return as_converted(Conversion::Type::kBool);
    case Type::kInt: return as_converted(Conversion::Type::kInt);
    case Type::kFloat: return as_converted(Conversion::Type::kFloat);
    case Type::kNumber: return as_converted(Conversion::Type::kNumber);
    case Type::kDecimal:
      return fmt::format("{} is not a number that {} holds exactly{}", value, type_name(field_), hint);
    case Type::kStruct: return value + " is not an object";
    case Type::kList: return value + " is not an array";
    default: break;
  }
  bool is_date = field_.type == Type::kDate;
  plain::IsoTime::Form form = plain::read_iso_time(text).form;
  bool has_zone = form == plain::IsoTime::Form::kZoned;
  if (!is_date && !format_ && form != plain::IsoTime::Form::kNone && has_zone != (field_.type == Type::kUtcTime)) {
    return fmt::format("{} names {} zone, unlike the field's other times; --timezone lets the two be mixed", value,
                       has_zone ? "a" : "no");
  }
  return fmt::format("{} is not a valid {} of the form {}{}", value, is_date ? "date" : "time",
                     format_   ? field_.format
                     : is_date ? "%F"
                               : "%FT%T",
                     hint);
}

Int128 unscaled_value(std::string_view decimal) {
  Int128 value = 0;
  for (char digit : decimal) value = ascii::is_digit(digit) ? value * 10 + (digit - '0') : value;
  return decimal.starts_with('-') ? -value : value;
}

std::string type_name(const Field& field) {
  // In the order of Field::Type.
  constexpr std::string_view kNames[] = {"any",     "text", "json", "bool",     "int",        "float",  "number",
                                         "decimal", "date", "time", "utc_time", "local_time", "struct", "list"};
  std::string name(kNames[static_cast<size_t>(field.type)]);
  if (field.type == Field::Type::kDecimal) return fmt::format("{}({},{})", name, field.precision, field.scale);
  if (field.nanoseconds) name += "_ns";
  return field.format.empty() ? name : fmt::format("{}({})", name, field.format);
}

}  // namespace shiftwork
