#include "engine/value/converter.h"

#include <algorithm>

#include "engine/value/based_integer.h"
#include "engine/value/numbers.h"
#include "engine/value/record.h"
#include "engine/value/time_reader.h"
#include "engine/value/unescape.h"

namespace shiftwork {
namespace {

bool spells_integer(std::string_view text) {
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  return !text.empty() && ascii::count_leading_digits(text) == text.size();
}

int64_t divided(int64_t value, const Conversion& conversion) {
  if (conversion.divisor > 0) value /= conversion.divisor;
  return conversion.modulus > 0 ? value % conversion.modulus : value;
}

}  // namespace

std::string quoted_excerpt(std::string_view text) {
  constexpr size_t kShown = 40;
  if (text.size() <= kShown) return "'" + std::string(text) + "'";
  size_t size = kShown;
  while (size > kShown - 3 && (text[size] & 0xC0) == 0x80) --size;
  return "'" + std::string(text.substr(0, size)) + "...'";
}

Converter::Converter(const Conversion& conversion, const TimeOptions& time)
    : conversion_(conversion),
      trimmed_(conversion.trim_front + conversion.trim_back),
      strips_(!conversion.strip_front.empty() || !conversion.strip_back.empty()),
      escape_lead_(shiftwork::escape_lead(conversion)) {
  for (char byte : conversion.strip_front) roles_[static_cast<uint8_t>(byte)] |= kStripFront;
  for (char byte : conversion.strip_back) roles_[static_cast<uint8_t>(byte)] |= kStripBack;
  if (conversion.quote != 0) roles_[static_cast<uint8_t>(conversion.quote)] |= kQuote;
  for (uint8_t& role : roles_) role |= conversion.strip_back.empty() ? 0 : +kNeedsPeeling;
  escape_leads_ += static_cast<int8_t>(escape_lead_);
  for (const std::string& spelling : conversion.null_spellings) add_null_spelling(spelling);
  keeps_digits_ = conversion.type != Conversion::Type::kInt || conversion.is_plain_integer();
  if (conversion.type == Conversion::Type::kTime) time_ = std::make_shared<TimeReader>(conversion.time_formats, time);
}

void Converter::add_null_spelling(const std::string& spelling) {
  null_spellings_.push_back(spelling);
  null_size_limit_ = std::max(null_size_limit_, static_cast<uint32_t>(spelling.size() + 1));
  if (!spelling.empty())
    roles_[static_cast<uint8_t>(spelling[0])] |= spelling.size() == 1 ? kNullSpelling : kNeedsPeeling;
  quotes_nulls_ |= conversion_.quote != 0 && spelling.starts_with(static_cast<char>(conversion_.quote));
}

bool Converter::is_null_spelling(std::string_view text) const {
  return std::find(null_spellings_.begin(), null_spellings_.end(), text) != null_spellings_.end();
}

std::string_view Converter::unescaped(const Peeled& peeled, std::string& scratch) const {
  if (!peeled.may_have_escapes) return peeled.text;
  if (peeled.text.find(escape_lead_) == std::string_view::npos && !has_carriage_return(peeled.text, conversion_)) {
    return peeled.text;
  }
  unescape(peeled.text, conversion_, scratch);
  size_t size = scratch.size();
  scratch.append(kPadding, '\0');
  return {scratch.data(), size};
}

bool Converter::check_time(std::string_view text) const { return time_->check(text); }

bool Converter::check_fully(std::string_view matched) const {
  if (!conversion_.fallible()) return true;
  std::string scratch;
  std::string_view text = unescaped(peel(matched), scratch);
  switch (conversion_.type) {
    case Conversion::Type::kInt: return read_integer_in_base(text, conversion_.base).has_value();
    case Conversion::Type::kFloat: return read_float(text, conversion_.decimal_comma).has_value();
    case Conversion::Type::kNumber: return is_json_number(text);
    case Conversion::Type::kBool: return read_bool(text).has_value();
    case Conversion::Type::kTime: return time_->check(text);
    default: return true;
  }
}

std::string Converter::explain(std::string_view matched) const {
  std::string scratch;
  std::string_view text = unescaped(peel(matched), scratch);
  std::string message = quoted_excerpt(text);
  switch (conversion_.type) {
    case Conversion::Type::kInt:
      if (conversion_.base != 10)
        return message + " is not a 64-bit integer in base " + std::to_string(conversion_.base);
      return message + (spells_integer(text) ? " overflows a 64-bit integer" : " is not an integer");
    case Conversion::Type::kFloat: return message + " is not a number within the range of a 64-bit float";
    case Conversion::Type::kNumber: return message + " is not a JSON number";
    case Conversion::Type::kBool: return message + " is neither true nor false";
    default: break;
  }
  message += " is not a valid time";
  for (size_t i = 0; i < conversion_.time_formats.size(); ++i) {
    message += (i == 0 ? " of the form " : " or ") + conversion_.time_formats[i];
  }
  return message;
}

Scalar Converter::convert(std::string_view matched, std::string& scratch) const {
  using Type = Scalar::Type;
  Peeled peeled = peel(matched);
  if (peeled.null) return {};
  std::string_view text = unescaped(peeled, scratch);
  switch (conversion_.type) {
    case Conversion::Type::kText: return {.type = Type::kText, .text = text};
    case Conversion::Type::kInt:
      return {.type = Type::kInt,
              .integer = divided(read_integer_in_base(text, conversion_.base).value_or(0), conversion_)};
    case Conversion::Type::kFloat:
      return {.type = Type::kFloat, .real = read_float(text, conversion_.decimal_comma).value_or(0)};
    case Conversion::Type::kNumber: return {.type = Type::kNumber, .text = text};
    case Conversion::Type::kBool: return {.type = Type::kBool, .integer = read_bool(text).value_or(false)};
    case Conversion::Type::kTrue: return {.type = Type::kBool, .integer = 1};
    case Conversion::Type::kTime: return time_->convert(text, scratch);
    default: return {};
  }
}

}  // namespace shiftwork
