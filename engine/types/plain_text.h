// The usual spellings of numbers and times, read a word at a time. The readers of numbers only have to be right when
// they accept, and read up to sixteen bytes past their text.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string_view>

#include "engine/value/calendar.h"
#include "engine/value/characters.h"

namespace shiftwork::plain {

constexpr int64_t kWidestExactInteger = int64_t{1} << 53;
inline constexpr auto kPowersOfTen = [] {
  std::array<int64_t, 19> powers{1};
  for (size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

inline uint64_t word_at(const char* text) {
  uint64_t word;
  std::memcpy(&word, text, sizeof word);
  return word;
}

// The first sixteen bytes, with zeros for those past the text.
[[gnu::always_inline]] inline std::pair<uint64_t, uint64_t> first_words(std::string_view text) {
  static constexpr char kMasks[32] = "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF";
  const char* mask = kMasks + 16 - std::min<size_t>(text.size(), 16);
  return {word_at(text.data()) & word_at(mask), word_at(text.data() + 8) & word_at(mask + 8)};
}

// `true` or `false`, in any case.
[[gnu::always_inline]] inline std::optional<bool> read_truth(std::string_view text) {
  if (text.size() - 4 > 1) return std::nullopt;
  uint64_t word = (word_at(text.data()) | 0x2020202020) << (64 - 8 * text.size());
  bool is_true = text.size() == 4;
  return word == word_at(is_true ? "\0\0\0\0true" : "\0\0\0false") ? std::optional(is_true) : std::nullopt;
}

// Of 1 to 8 digits. Sets bits of `faults` if they are none.
[[gnu::always_inline]] inline uint64_t digits_at(const char* text, size_t count, uint64_t& faults) {
  uint64_t word = (word_at(text) ^ 0x3030303030303030) << (64 - 8 * count);
  faults |= ((word + 0x7676767676767676) | word) & 0x8080808080808080;
  word = (word * 2561 >> 8) & 0x00FF00FF00FF00FF;
  word = (word * 6553601 >> 16) & 0x0000FFFF0000FFFF;
  return word * 42949672960001 >> 32;
}

// As JSON spells one, but for -0.
[[gnu::always_inline]] inline bool read_integer(std::string_view text, int64_t& value) {
  size_t negative = text.data()[0] == '-', count = text.size() - negative;
  const char* digits = text.data() + negative;
  uint64_t faults = (digits[0] == '0') & (text.size() > 1), size = 0;
  if (count - 1 < 8) {
    size = digits_at(digits, count, faults);
  } else if (count - 1 < 19) {
    size_t head = (count - 1) % 8 + 1;
    size = digits_at(digits, head, faults);
    for (; head < count; head += 8) size = size * kPowersOfTen[8] + digits_at(digits + head, 8, faults);
    faults |= size >> 63;
  } else {
    return false;
  }
  value = static_cast<int64_t>((size ^ -negative) + negative);
  return faults == 0;
}

struct Decimal {
  uint64_t digits;  // below 10^15, so that a float holds them
  uint32_t scale;
  bool negative;

  // The quotient of two exact floats is rounded correctly.
  double real() const {
    double size = static_cast<double>(static_cast<int64_t>(digits)) / static_cast<double>(kPowersOfTen[scale]);
    return negative ? -size : size;
  }
};

// Up to seven digits without a leading zero, a point, and more digits up to fifteen in all.
[[gnu::always_inline]] inline bool read_fraction(std::string_view text, Decimal& value) {
  size_t negative = text.data()[0] == '-', count = text.size() - negative;
  const char* digits = text.data() + negative;
  size_t whole = std::countr_zero(ascii::non_digits(digits, 8)) / 8, scale = count - whole - 1;
  if (whole - 1 >= 7 || scale - 1 >= 15 - whole || digits[whole] != '.') return false;
  uint64_t faults = (digits[0] == '0') & (whole > 1);
  uint64_t places = digits_at(digits + whole + 1, (scale - 1) % 8 + 1, faults);
  if (scale > 8) places = places * kPowersOfTen[8] + digits_at(digits + count - 8, 8, faults);
  value.digits = digits_at(digits, whole, faults) * kPowersOfTen[scale] + places;
  value.scale = static_cast<uint32_t>(scale);
  value.negative = negative != 0;
  return faults == 0;
}

struct IsoTime {
  enum class Form : uint8_t { kNone, kDate, kLocal, kZoned };

  Form form = Form::kNone;
  int64_t seconds = 0;  // since 1970, in UTC if it has a zone
  std::string_view fraction;
};

// What follows a time's minutes, where that is not one of the usual endings.
void read_iso_ending(std::string_view rest, IsoTime& time);

// Checks eight bytes against a frame such as "00:00:00", and leaves each pair of digits' value in its first byte.
[[gnu::always_inline]] inline bool read_frame(const char* text, uint64_t frame, uint64_t separators, uint64_t& pairs) {
  uint64_t word = word_at(text) ^ frame;
  pairs = word * 10 + (word >> 8);
  return ((((word + 0x7676767676767676) | word) & 0x8080808080808080) | (word & separators)) == 0;
}

// The first ten bytes, as days since 1970.
[[gnu::always_inline]] inline bool read_date(const char* text, int64_t& days) {
  uint64_t head = 0, tail = 0;
  if (!read_frame(text, word_at("0000-00-"), 0xFF0000FF00000000, head) ||
      !read_frame(text + 2, word_at("00-00-00"), 0x0000FF0000FF0000, tail)) {
    return false;
  }
  int year = (head & 0xFF) * 100 + (tail & 0xFF), month = tail >> 24 & 0xFF, day = tail >> 48 & 0xFF;
  if (year == 0 || month < 1 || month > 12 || day < 1 || (day > 28 && day > days_in_month(year, month))) return false;
  days = days_since_1970(year, month, day);
  return true;
}

// A date, maybe with a time after T or a space, and maybe with a zone. It reads nothing past the text.
[[gnu::always_inline]] inline IsoTime read_iso_time(std::string_view text) {
  using Form = IsoTime::Form;
  int64_t days = 0;
  if (text.size() < 10 || !read_date(text.data(), days)) return {};
  IsoTime time{Form::kDate, days * kSecondsPerDay};
  if (text.size() == 10) return time;
  if (text.size() < 16 || (text[10] != 'T' && text[10] != ' ' && text[10] != 't')) return {};
  uint64_t clock = 0;
  char whole_minute[8];
  const char* digits = text.data() + 11;
  bool has_seconds = text.size() >= kIsoTimeSize && text[16] == ':';
  if (!has_seconds) {
    std::memcpy(whole_minute, digits, 5);
    std::memcpy(whole_minute + 5, ":00", 3);  // NOLINT(bugprone-not-null-terminated-result)
    digits = whole_minute;
  }
  if (!read_frame(digits, word_at("00:00:00"), 0x0000FF0000FF0000, clock)) return {};
  int hour = clock & 0xFF, minute = clock >> 24 & 0xFF, second = clock >> 48 & 0xFF;
  if (hour > 23 || minute > 59 || second > 59) return {};
  time.seconds += hour * 3600 + minute * 60 + second;
  time.form = Form::kLocal;
  text.remove_prefix(has_seconds ? kIsoTimeSize : 16);
  if (has_seconds && text.size() > 1 && (text[0] == '.' || text[0] == ',') && ascii::is_digit(text[1])) {
    time.fraction = text.substr(1, ascii::count_leading_digits(text.substr(1)));
    text.remove_prefix(1 + time.fraction.size());
  }
  if (text.size() == 1 && text[0] == 'Z') {
    time.form = Form::kZoned;
  } else if (!text.empty()) {
    read_iso_ending(text, time);
  }
  return time;
}

// Whether a count of nanoseconds since 1970 reaches this second.
constexpr bool counts_in_nanoseconds(int64_t seconds) { return seconds > -9'223'000'000 && seconds < 9'223'000'000; }

// Microseconds or nanoseconds since 1970. Further digits are cut.
inline int64_t ticks_of(int64_t seconds, std::string_view fraction, bool nanoseconds) {
  size_t wanted = nanoseconds ? 9 : 6, given = std::min(fraction.size(), wanted);
  int64_t part = 0;
  for (size_t i = 0; i < given; ++i) part = part * 10 + (fraction[i] - '0');
  return seconds * kPowersOfTen[wanted] + part * kPowersOfTen[wanted - given];
}

}  // namespace shiftwork::plain
