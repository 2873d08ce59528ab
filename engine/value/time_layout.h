// The usual spellings of a time format have every field at a fixed place. Such a layout is checked with a few
// vector comparisons. It only has to be right when it accepts: TimePattern::read takes the rest.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include "engine/value/time_pattern.h"

namespace shiftwork {

// A perfect hash of the three-letter names of months (1 to 12) and weekdays (13 to 19), in any case.
class ShortNames {
 public:
  constexpr ShortNames() {
    while (!fill()) multiplier_ += 0x9E3779B2;
  }

  // 0 for other text. Reads four bytes.
  int find(const char* text) const {
    uint32_t word;
    std::memcpy(&word, text, sizeof word);
    uint32_t key = (word & 0xFFFFFF) | 0x202020, slot = slots_[key * multiplier_ >> 26];
    return slot >> 8 == key ? static_cast<int>(slot & 0xFF) : 0;
  }

 private:
  static constexpr uint32_t key_of(const char* text) {
    return static_cast<uint8_t>(text[0]) | static_cast<uint8_t>(text[1]) << 8 | static_cast<uint8_t>(text[2]) << 16 |
           0x202020;
  }

  constexpr bool fill() {
    slots_ = {};
    for (uint32_t i = 0; i < 19; ++i) {
      uint32_t key = key_of((i < 12 ? kMonthNames[i] : kWeekdayNames[i - 12]).data());
      uint32_t& slot = slots_[key * multiplier_ >> 26];
      if (slot != 0) return false;
      slot = key << 8 | (i + 1);
    }
    return true;
  }

  uint32_t multiplier_ = 1;
  std::array<uint32_t, 64> slots_{};
};

inline constexpr ShortNames kShortNames;

struct TimeLayout {
  static constexpr size_t kMaxSize = 48;
  static constexpr uint8_t kNowhere = 0xFF;

  // Byte i is from low[i] to low[i] + spread[i].
  alignas(16) std::array<uint8_t, kMaxSize> low{}, spread{};
  uint32_t format = 0;  // which of a reader's patterns it spells
  uint8_t size = 0;
  uint8_t year = kNowhere, short_year = kNowhere, month = kNowhere, month_name = kNowhere, weekday = kNowhere;
  uint8_t day_tens = kNowhere, day_units = kNowhere, hour = kNowhere, minute = kNowhere, second = kNowhere;
  uint8_t fraction = 0, fraction_size = 0, offset_sign = kNowhere, offset_minutes = kNowhere;
  bool utc = false;

  // `text` has `size` bytes, and padding. Inlined, so that a check computes no field it does not need.
  [[gnu::always_inline]] bool read(const char* text, TimeFields& fields) const {
    return bytes_in_range(text) && read_date(text, fields) && read_clock(text, fields);
  }

  // A quicker test, which also fails for the last days of a month.
  bool surely_exists(const char* text) const {
    auto pair_within = [&](uint8_t at, unsigned least, unsigned most) {
      return at == kNowhere || static_cast<unsigned>(pair_at(text + at)) - least <= most - least;
    };
    return bytes_in_range(text) && pair_within(day_tens, 1, 28) && pair_within(hour, 0, 23) &&
           pair_within(month, 1, 12) &&
           (month_name == kNowhere || static_cast<unsigned>(kShortNames.find(text + month_name)) - 1 < 12) &&
           (offset_sign == kNowhere || text[offset_sign] != ',') &&
           (weekday == kNowhere || kShortNames.find(text + weekday) > 12);
  }

 private:
  static int pair_at(const char* text) { return text[0] * 10 + text[1] - '0' * 11; }

  bool bytes_in_range(const char* text) const {
    using Bytes = uint8_t __attribute__((vector_size(16)));
    auto inside_at = [&](size_t at) {
      Bytes bytes, lows, spreads;
      std::memcpy(&bytes, text + at, 16);
      std::memcpy(&lows, &low[at], 16);
      std::memcpy(&spreads, &spread[at], 16);
      return bytes - lows <= spreads;
    };
    auto inside = inside_at(0) & inside_at(16);
    if (size > 32) inside &= inside_at(32);
    uint64_t halves[2];
    std::memcpy(halves, &inside, 16);
    return (halves[0] & halves[1]) == UINT64_MAX;
  }

  [[gnu::always_inline]] bool read_date(const char* text, TimeFields& fields) const {
    if (year != kNowhere) {
      fields.year = pair_at(text + year) * 100 + pair_at(text + year + 2);
    } else if (short_year != kNowhere) {
      fields.year = year_of_two_digits(pair_at(text + short_year));
    }
    if (month != kNowhere || month_name != kNowhere) {
      fields.month = month != kNowhere ? pair_at(text + month) : kShortNames.find(text + month_name);
      if (fields.month < 1 || fields.month > 12) return false;
    }
    if (day_units != kNowhere) {
      fields.day = day_tens != kNowhere ? pair_at(text + day_tens) : text[day_units] - '0';
      if (fields.day < 1 || fields.day > 31) return false;
    }
    return weekday == kNowhere || kShortNames.find(text + weekday) > 12;
  }

  [[gnu::always_inline]] bool read_clock(const char* text, TimeFields& fields) const {
    if (hour != kNowhere) fields.hour = pair_at(text + hour);
    if (minute != kNowhere) fields.minute = pair_at(text + minute);
    if (second != kNowhere) fields.second = pair_at(text + second);
    fields.fraction = {text + fraction, fraction_size};
    if (offset_sign != kNowhere) {
      int sign = ',' - text[offset_sign];  // the comma lies between plus and minus
      fields.offset = sign * (pair_at(text + offset_sign + 1) * 3600 + pair_at(text + offset_minutes) * 60);
      if (sign == 0) return false;
    } else if (utc) {
      fields.offset = 0;
    }
    return fields.hour <= 23;
  }
};

// None where the format has a directive without a usual width.
std::vector<TimeLayout> time_layouts(const TimePattern& pattern);

}  // namespace shiftwork
