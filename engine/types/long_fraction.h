// Fractions with the 16 or 17 digits that programs print floats with.
#pragma once

#include <cmath>
#include <limits>

#include "engine/types/plain_text.h"
#include "engine/value/numbers.h"

namespace shiftwork::plain {

struct LongFraction {
  double value;
  size_t whole_digits, scale;
};

// Up to seven digits without a leading zero, a point and more digits, if the nearest float surely rounds to the same
// ones. Like the other readers of usual spellings, it only has to be right when it accepts.
[[gnu::noinline]] inline std::optional<LongFraction> read_long_fraction(std::string_view text) {
  // The product below is then off by less than a hundredth.
  if (std::numeric_limits<long double>::digits < 64) return std::nullopt;
  constexpr size_t kMostPlaces = 24;
  size_t negative = text.starts_with('-');
  const char *next = text.data() + negative, *end = text.data() + text.size();
  size_t whole = std::countr_zero(ascii::non_digits(next, 8)) / 8, scale = text.size() - negative - whole - 1;
  if (whole - 1 >= 7 || scale - 1 >= kMostPlaces || next[whole] != '.') return std::nullopt;
  uint64_t faults = (next[0] == '0') & (whole > 1), digits = digits_at(next, whole, faults);
  size_t whole_digits = digits == 0 ? 0 : whole;
  long double unit = 1;
  for (next += whole + 1; next < end; next += 8) {
    size_t count = std::min<size_t>(end - next, 8);
    if (digits >= static_cast<uint64_t>(kPowersOfTen[17 - count])) return std::nullopt;
    digits = digits * kPowersOfTen[count] + digits_at(next, count, faults);
    unit *= static_cast<long double>(kPowersOfTen[count]);
  }
  std::optional<double> value = faults == 0 ? read_float(text) : std::nullopt;
  if (!value || std::fabs(std::fabs(*value) * unit - static_cast<long double>(digits)) > 0.49L) return std::nullopt;
  return LongFraction{*value, whole_digits, scale};
}

}  // namespace shiftwork::plain
