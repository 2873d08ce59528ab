#include "engine/types/value_kinds.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "engine/value/numbers.h"
#include "engine/value/time_reader.h"

namespace shiftwork {
namespace {

std::string_view take_digit_run(std::string_view& text) {
  std::string_view digits = text.substr(0, ascii::count_leading_digits(text));
  text.remove_prefix(digits.size());
  return digits;
}

bool take_any(std::string_view& text, std::string_view bytes) {
  bool found = !text.empty() && bytes.find(text[0]) != std::string_view::npos;
  text.remove_prefix(found);
  return found;
}

std::string significant_digits(std::string_view whole, std::string_view fraction) {
  std::string digits = std::string(whole).append(fraction);
  digits.erase(digits.find_last_not_of('0') + 1);
  return digits.erase(0, digits.find_first_not_of('0'));
}

// Whether the nearest float, written with as many digits, has the same ones.
bool float_holds(std::string_view text, std::string_view whole, std::string_view fraction, bool has_exponent) {
  constexpr size_t kAlwaysHeld = 15, kMostHeld = 17;
  if (!has_exponent && whole.size() + fraction.size() <= kAlwaysHeld) return true;
  std::string digits = significant_digits(whole, fraction);
  if (digits.empty()) return true;
  std::optional<double> value = read_float(text, true);
  if (!value || *value == 0 || digits.size() > kMostHeld) return false;
  char buffer[32];
  char* end = std::to_chars(buffer, std::end(buffer), std::fabs(*value), std::chars_format::scientific,
                            static_cast<int>(digits.size()) - 1)
                  .ptr;
  end = std::remove(buffer, std::find(buffer, end, 'e'), '.');
  return std::string_view(buffer, end) == digits;
}

// No kinds unless it is one. A plus sign or a leading zero makes it a code.
Spelling number_spelling(std::string_view text, bool decimal_comma) {
  std::string_view rest = text, fraction;
  take_any(rest, "-");
  std::string_view whole = take_digit_run(rest);
  ValueKinds marks = take_any(rest, ".") ? kPointKind : decimal_comma && take_any(rest, ",") ? +kCommaKind : 0;
  if (marks != 0) fraction = take_digit_run(rest);
  if ((whole.empty() && fraction.empty()) || (whole.size() > 1 && whole[0] == '0')) return {};
  if (take_any(rest, "eE")) {
    take_any(rest, "+-");
    if (take_digit_run(rest).empty()) return {};
    marks |= kExponentKind;
  }
  if (!rest.empty()) return {};
  ValueKinds kind = kLongNumberKind;
  if (marks == 0) {
    if (std::optional<int64_t> value = read_integer(text)) kind = integer_kind(*value);
  } else if (float_holds(text, whole, fraction, (marks & kExponentKind) != 0)) {
    kind = kFloatKind;
  }
  return {kind | marks, whole == "0" ? 0 : whole.size(), fraction.size()};
}

// As 03/04/2024. No kinds unless it is one.
ValueKinds unordered_date_kinds(std::string_view text) {
  std::string_view first = take_digit_run(text), separator = text.substr(0, 1);
  if (!take_any(text, "/.-")) return 0;
  std::string_view second = take_digit_run(text);
  if (!take_any(text, separator)) return 0;
  std::string_view year = take_digit_run(text);
  if (!text.empty() || first.size() - 1 > 1 || second.size() - 1 > 1 || year.size() != 4 || year[0] == '0') return 0;
  auto number = [](std::string_view digits) { return static_cast<int>(read_integer(digits).value_or(0)); };
  auto exists = [&](int day, int month) {
    return month >= 1 && month <= 12 && day >= 1 && day <= days_in_month(number(year), month);
  };
  bool day_first = exists(number(first), number(second)), month_first = exists(number(second), number(first));
  if (!day_first && !month_first) return 0;
  ValueKinds order = day_first == month_first ? 0 : +(day_first ? kDayFirstKind : kMonthFirstKind);
  return order | (separator == "/" ? kSlashDateKind : separator == "." ? kDotDateKind : kDashDateKind);
}

Spelling text_spelling(const GivenValue& given) {
  std::string_view text = without_blanks(given.value.text);
  if (is_null_word(text)) return {kNullWordKind};
  if (ascii::equal_ignoring_case(text, "true") || ascii::equal_ignoring_case(text, "false")) return {kBoolKind};
  if (Spelling number = number_spelling(text, given.takes_decimal_comma()); number.kinds != 0) return number;
  plain::IsoTime time = plain::read_iso_time(text);
  if (time.form == plain::IsoTime::Form::kNone) time = zoneless_time(given);
  if (time.form != plain::IsoTime::Form::kNone) return {time_kinds(time)};
  ValueKinds date = unordered_date_kinds(text);
  return {date != 0 ? date : +kTextKind};
}

}  // namespace

void plain::read_iso_ending(std::string_view rest, IsoTime& time) {
  take_any(rest, " ");
  std::optional<int> offset = rest == "UTC" || rest == "z" ? (rest = {}, 0) : take_utc_offset(rest);
  time.seconds -= offset.value_or(0);
  bool fits = offset && rest.empty() && time.seconds >= kEarliestTime && time.seconds <= kLatestTime;
  time.form = fits ? IsoTime::Form::kZoned : IsoTime::Form::kNone;
}

Scalar with_binary_number(const Scalar& value) {
  if (value.type != Scalar::Type::kNumber) return value;
  if (auto integer = read_integer(value.text)) return {.type = Scalar::Type::kInt, .integer = *integer};
  auto real = value.text.find_first_of(".eE") != std::string_view::npos ? read_float(value.text) : std::nullopt;
  return real ? Scalar{.type = Scalar::Type::kFloat, .real = *real} : value;
}

ValueKinds kind_as_is(const Scalar& typed) {
  Scalar value = with_binary_number(typed);
  switch (value.type) {
    case Scalar::Type::kNull: return 0;
    case Scalar::Type::kBool: return kBoolKind;
    case Scalar::Type::kInt: return integer_kind(value.integer);
    case Scalar::Type::kFloat: return kFloatKind;
    case Scalar::Type::kNumber: return kLongNumberKind;
    case Scalar::Type::kText: return kTextKind;
    case Scalar::Type::kTime: return kUtcTimeKind;
    default: return kObjectKind;
  }
}

Spelling spelling_of(const GivenValue& given) {
  constexpr size_t kDigitsOfAnyInteger = 19;
  const Scalar& value = given.value;
  switch (value.type) {
    case Scalar::Type::kText: return text_spelling(given);
    case Scalar::Type::kNumber: return number_spelling(value.text, false);
    case Scalar::Type::kInt: return {integer_kind(value.integer), kDigitsOfAnyInteger};
    // No decimal is chosen for what has an exponent.
    case Scalar::Type::kFloat: return {kFloatKind | kExponentKind};
    case Scalar::Type::kTime: return {time_kinds({plain::IsoTime::Form::kZoned, value.integer})};
    case Scalar::Type::kJson: return {kTextKind};
    default: return {kind_as_is(value)};
  }
}

std::string_view without_blanks(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  return text;
}

bool is_null_word(std::string_view text) {
  constexpr std::string_view kWords[] = {"", "-", "NA", "N/A", "NULL", "null", "\\N"};
  return text.size() <= 4 && std::ranges::find(kWords, text) != std::end(kWords);
}

plain::IsoTime zoneless_time(const GivenValue& given) {
  if (given.converter == nullptr || given.converter->time_reader() == nullptr) return {};
  std::optional<TimeFields> read = given.converter->time_reader()->read(given.converter->peel(given.matched).text);
  if (!read || !read->zone_name.empty() || std::min({read->year, read->month, read->day}) == TimeFields::kAbsent)
    return {};
  int64_t of_day = read->hour * 3600 + read->minute * 60 + read->second;
  return {plain::IsoTime::Form::kLocal, days_since_1970(read->year, read->month, read->day) * kSecondsPerDay + of_day,
          read->fraction};
}

}  // namespace shiftwork
