#include "engine/query/comparison.h"

#include <algorithm>
#include <cmath>
#include <string>

#include "engine/value/calendar.h"
#include "engine/value/characters.h"
#include "engine/value/numbers.h"
#include "engine/value/time_zone.h"

namespace shiftwork {
namespace {

using Order = std::partial_ordering;

// Text that is used up from its front.
struct Unread {
  bool take(std::string_view one_of) {
    bool found = !rest.empty() && one_of.find(rest[0]) != std::string_view::npos;
    rest.remove_prefix(found);
    return found;
  }
  std::string_view take_digits() {
    std::string_view digits = rest.substr(0, ascii::count_leading_digits(rest));
    rest.remove_prefix(digits.size());
    return digits;
  }
  bool take_number(size_t width, int most, int& value) {
    if (ascii::count_leading_digits(rest.substr(0, width)) != width) return false;
    value = static_cast<int>(read_integer(rest.substr(0, width)).value_or(0));
    rest.remove_prefix(width);
    return value <= most;
  }

  std::string_view rest;
};

// 0.digits times ten to the exponent, with no zero at either end of the digits.
struct ExactNumber {
  int sign = 0;
  int64_t exponent = 0;
  std::string digits;
};

std::optional<ExactNumber> read_exact_number(std::string_view text) {
  constexpr int64_t kLargestExponent = INT64_MAX / 4;
  Unread unread{text};
  ExactNumber number{unread.take("-") ? -1 : (unread.take("+"), 1)};
  number.digits = unread.take_digits();
  number.exponent = static_cast<int64_t>(number.digits.size());
  if (unread.take(".")) number.digits += unread.take_digits();
  if (number.digits.empty()) return std::nullopt;
  if (unread.take("eE")) {
    int sign = unread.take("-") ? -1 : (unread.take("+"), 1);
    std::string_view power = unread.take_digits();
    if (power.empty()) return std::nullopt;
    number.exponent += sign * std::min(read_integer(power).value_or(kLargestExponent), kLargestExponent);
  }
  if (!unread.rest.empty()) return std::nullopt;
  size_t first = number.digits.find_first_not_of('0');
  if (first == std::string::npos) return ExactNumber{};
  number.exponent -= static_cast<int64_t>(first);
  number.digits = number.digits.substr(first, number.digits.find_last_not_of('0') + 1 - first);
  return number;
}

std::string_view without_spaces(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  return text;
}

bool has_digits_as_text(const Scalar& value) {
  return value.type == Scalar::Type::kText || value.type == Scalar::Type::kNumber;
}

std::optional<int64_t> as_integer(const Scalar& value) {
  if (value.type == Scalar::Type::kInt) return value.integer;
  return has_digits_as_text(value) ? read_integer(value.text) : std::nullopt;
}

std::optional<ExactNumber> as_exact_number(const Scalar& value) {
  if (value.type == Scalar::Type::kInt) return read_exact_number(std::to_string(value.integer));
  return has_digits_as_text(value) ? read_exact_number(without_spaces(value.text)) : std::nullopt;
}

std::optional<long double> as_real(const Scalar& value) {
  if (value.type == Scalar::Type::kFloat) return value.real;
  if (value.type == Scalar::Type::kInt) return value.integer;
  if (!has_digits_as_text(value)) return std::nullopt;
  if (std::optional<double> real = read_float(without_spaces(value.text))) return real;
  std::optional<ExactNumber> beyond = as_exact_number(value);
  return beyond ? std::optional(beyond->sign * (beyond->exponent > 0 ? HUGE_VALL : 0)) : std::nullopt;
}

Order compare_numbers(const Scalar& left, const Scalar& right) {
  if (left.type == Scalar::Type::kFloat || right.type == Scalar::Type::kFloat) {
    std::optional<long double> a = as_real(left), b = as_real(right);
    return a && b ? *a <=> *b : Order::unordered;
  }
  if (std::optional<int64_t> a = as_integer(left), b = as_integer(right); a && b) return *a <=> *b;
  std::optional<ExactNumber> a = as_exact_number(left), b = as_exact_number(right);
  if (!a || !b) return Order::unordered;
  if (a->sign != b->sign) return a->sign <=> b->sign;
  if (a->sign < 0) std::swap(a, b);
  return a->exponent != b->exponent ? a->exponent <=> b->exponent : a->digits <=> b->digits;
}

std::optional<Scalar> as_time(const Scalar& value, const TimeZone* zone) {
  if (value.type == Scalar::Type::kText) return iso_text_as_time(value.text, zone);
  return value.type == Scalar::Type::kTime ? std::optional(value) : std::nullopt;
}

std::optional<bool> as_truth(const Scalar& value) {
  if (value.type == Scalar::Type::kBool) return value.integer != 0;
  if (value.type != Scalar::Type::kText) return std::nullopt;
  if (equals_ignoring_case(value.text, "true")) return true;
  return equals_ignoring_case(value.text, "false") ? std::optional(false) : std::nullopt;
}

// In seconds east of UTC.
std::optional<int> read_zone_offset(Unread& unread) {
  if (unread.take("Zz")) return 0;
  int sign = unread.take("-") ? -1 : 1, hours = 0, minutes = 0;
  if ((sign > 0 && !unread.take("+")) || !unread.take_number(2, 23, hours)) return std::nullopt;
  if ((unread.take(":") || !unread.rest.empty()) && !unread.take_number(2, 59, minutes)) return std::nullopt;
  return sign * (hours * 3600 + minutes * 60);
}

}  // namespace

bool equals_ignoring_case(std::string_view text, std::string_view lower_case) {
  return std::ranges::equal(text, lower_case,
                            [](char a, char b) { return std::tolower(static_cast<uint8_t>(a)) == b; });
}

bool spells_number(std::string_view text) { return read_exact_number(text).has_value(); }

std::optional<Scalar> iso_text_as_time(std::string_view text, const TimeZone* zone) {
  Unread unread{text};
  int year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0;
  if (text.size() < 10 || text[4] != '-' || !unread.take_number(4, 9999, year) || !unread.take("-") ||
      !unread.take_number(2, 12, month) || !unread.take("-") || !unread.take_number(2, 31, day) || day == 0 ||
      day > days_in_month(year, month)) {
    return std::nullopt;
  }
  Scalar time{.type = Scalar::Type::kTime};
  if (!unread.rest.empty()) {
    if (!unread.take("Tt ") || !unread.take_number(2, 23, hour) || !unread.take(":") ||
        !unread.take_number(2, 59, minute) || (unread.take(":") && !unread.take_number(2, 60, second))) {
      return std::nullopt;
    }
    if (unread.take(".,")) time.text = unread.take_digits();
  }
  time.integer = days_since_1970(year, month, day) * kSecondsPerDay + (hour * 3600 + minute * 60 + second);
  if (unread.rest.empty()) {
    if (zone != nullptr) time.integer = zone->to_utc(time.integer);
    return time;
  }
  unread.take(" ");
  std::optional<int> offset = read_zone_offset(unread);
  if (!offset || !unread.rest.empty()) return std::nullopt;
  time.integer -= *offset;
  return time;
}

std::partial_ordering compare_values(const Scalar& left, const Scalar& right, const TimeZone* zone) {
  using enum Scalar::Type;
  auto either_is = [&](Scalar::Type type) { return left.type == type || right.type == type; };
  if (either_is(kInt) || either_is(kFloat) || either_is(kNumber)) return compare_numbers(left, right);
  if (either_is(kBool)) {
    std::optional<bool> a = as_truth(left), b = as_truth(right);
    return a && b ? *a <=> *b : Order::unordered;
  }
  if (std::optional<Scalar> b = as_time(right, zone), a = b ? as_time(left, zone) : std::nullopt; a) {
    auto significant = [](std::string_view fraction) { return fraction.substr(0, fraction.find_last_not_of('0') + 1); };
    return a->integer != b->integer ? a->integer <=> b->integer : significant(a->text) <=> significant(b->text);
  }
  return left.type == kText && right.type == kText ? left.text <=> right.text : Order::unordered;
}

}  // namespace shiftwork
