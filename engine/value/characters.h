// Tests on ASCII text that do not depend on the locale.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace shiftwork::ascii {

static_assert(std::endian::native == std::endian::little, "words are read with the first byte lowest");

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; }
constexpr bool is_letter(char c) { return lower(c) >= 'a' && lower(c) <= 'z'; }

constexpr bool equal_ignoring_case(std::string_view a, std::string_view b) {
  if (a.size() != b.size()) return false;
  for (size_t i = 0; i < a.size(); ++i) {
    if (lower(a[i]) != lower(b[i])) return false;
  }
  return true;
}

constexpr size_t count_leading_digits(std::string_view text) {
  size_t count = 0;
  while (count < text.size() && is_digit(text[count])) ++count;
  return count;
}

// Of the first `count` bytes, from 1 to 8, sets the top bit of each that is no digit, and maybe of those after it.
// Reads 8 bytes.
inline uint64_t non_digits(const char* text, size_t count) {
  uint64_t word;
  std::memcpy(&word, text, 8);
  word = (word ^ 0x3030303030303030) << (64 - 8 * count);
  return ((word + 0x7676767676767676) | word) & 0x8080808080808080;
}

// Whether `text` is 1 to 16 digits. Reads up to 8 bytes past it, as the next two do.
inline bool is_short_digit_run(std::string_view text) {
  if (text.size() - 1 < 8) return non_digits(text.data(), text.size()) == 0;
  return text.size() - 1 < 16 && (non_digits(text.data(), 8) | non_digits(text.data() + 8, text.size() - 8)) == 0;
}

// The same, and as JSON spells an integer.
inline bool is_short_plain_integer(std::string_view text) {
  return is_short_digit_run(text) && (text[0] != '0' || text.size() == 1);
}

// Whether `text` is such a run, or up to 8 digits, a point and such a run.
inline bool is_short_decimal(std::string_view text) {
  size_t point = std::countr_zero(non_digits(text.data(), 8)) / 8;
  if (point < text.size() && text[point] == '.') text.remove_prefix(point + 1);
  return is_short_digit_run(text);
}

}  // namespace shiftwork::ascii
