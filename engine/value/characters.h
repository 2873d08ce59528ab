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

// Whether `text` is 1 to 16 digits. Reads up to 8 bytes past it.
inline bool is_short_digit_run(std::string_view text) {
  auto faults = [](const char* at, size_t count) {
    uint64_t word;
    std::memcpy(&word, at, 8);
    word = (word ^ 0x3030303030303030) << (64 - 8 * count);
    return ((word + 0x7676767676767676) | word) & 0x8080808080808080;
  };
  if (text.size() - 1 < 8) return faults(text.data(), text.size()) == 0;
  return text.size() - 1 < 16 && (faults(text.data(), 8) | faults(text.data() + 8, text.size() - 8)) == 0;
}

// The same, and as JSON spells an integer.
inline bool is_short_plain_integer(std::string_view text) {
  return is_short_digit_run(text) && ((text[0] != '0') | (text.size() == 1)) != 0;
}

}  // namespace shiftwork::ascii
