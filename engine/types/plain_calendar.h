// Reads a column's ISO dates and times, and remembers their months, so that most take no calendar arithmetic.
#pragma once

#include "engine/types/plain_text.h"

namespace shiftwork::plain {

// Like the other readers of usual spellings, it only has to be right when it accepts.
class Calendar {
 public:
  // The first ten bytes, as days since 1970.
  [[gnu::always_inline]] bool read_days(const char* text, int32_t& days) {
    uint64_t word = word_at(text);
    Month& month = months_[word * 0x9E3779B97F4A7C15 >> (64 - kMonthBits)];
    if (month.word != word) [[unlikely]]
      month = read_month(word);
    uint32_t units = static_cast<uint8_t>(text[9] - '0'), day = static_cast<uint8_t>(text[8] - '0') * 10 + units - 1;
    days = month.first_day + static_cast<int32_t>(day);
    return units <= 9 && day < month.length;
  }

  // A time with seconds, up to six places, and a Z if `is_utc`, from the years that nanoseconds could count too.
  [[gnu::always_inline]] bool read_microseconds(std::string_view text, bool is_utc, int64_t& value) {
    int32_t days = 0;
    uint64_t clock = 0, faults = 0, part = 0;
    size_t size = text.size() - is_utc, places = size - kIsoTimeSize - 1;
    if (text.size() < kIsoTimeSize || (is_utc && text.back() != 'Z') || (text[10] != 'T' && text[10] != ' ') ||
        !read_days(text.data(), days) ||
        !read_frame(text.data() + 11, word_at("00:00:00"), 0x0000FF0000FF0000, clock)) {
      return false;
    }
    if (size != kIsoTimeSize) {
      if (places - 1 >= 6 || text[kIsoTimeSize] != '.') return false;
      part = digits_at(text.data() + kIsoTimeSize + 1, places, faults) * kPowersOfTen[6 - places];
    }
    int64_t hour = clock & 0xFF, minute = clock >> 24 & 0xFF, second = clock >> 48 & 0xFF;
    int64_t seconds = days * kSecondsPerDay + hour * 3600 + minute * 60 + second;
    value = seconds * kPowersOfTen[6] + static_cast<int64_t>(part & 0xFFFFF);
    return faults == 0 && hour <= 23 && minute <= 59 && second <= 59 && counts_in_nanoseconds(seconds);
  }

 private:
  static constexpr int kMonthBits = 9;
  struct Month {
    uint64_t word = 0;  // as 2024-03-
    int32_t first_day = 0;
    uint32_t length = 0;  // 0 if it is no month
  };

  [[gnu::noinline]] static Month read_month(uint64_t word) {
    char text[] = "0000-00-01";
    std::memcpy(text, &word, sizeof word);
    int64_t days = 0;
    if (!read_date(text, days)) return {word};
    CivilTime first = civil_time(days * kSecondsPerDay);
    return {word, static_cast<int32_t>(days),
            static_cast<uint32_t>(days_in_month(static_cast<int>(first.year), static_cast<int>(first.month)))};
  }

  std::array<Month, size_t{1} << kMonthBits> months_{};
};

}  // namespace shiftwork::plain
