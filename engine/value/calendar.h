// The proleptic Gregorian calendar, for the years 0 to 9999.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace shiftwork {

constexpr int64_t kSecondsPerDay = 86400;

constexpr bool is_leap_year(int year) { return year % 4 == 0 && (year % 100 != 0 || year % 400 == 0); }

inline int days_in_month(int year, int month) {
  static constexpr uint8_t kDays[] = {0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  return month == 2 && is_leap_year(year) ? 29 : kDays[month];
}

// Both directions count from 1 March of the year -400, so that leap days come last and nothing is negative.
constexpr int64_t kDaysBefore1970 = 719468 + 146097;

constexpr int64_t days_since_1970(int year, int month, int day) {
  uint32_t early = month <= 2;
  uint32_t years = year + 400 - early, months = month + 12 * early - 3;
  uint32_t days = years * 1461 / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day - 1;
  return days - kDaysBefore1970;
}

// Sunday is 0.
constexpr int weekday_of(int64_t days) { return static_cast<int>((days + kDaysBefore1970 + 3) % 7); }

constexpr int64_t kEarliestTime = days_since_1970(0, 1, 1) * kSecondsPerDay;
constexpr int64_t kLatestTime = days_since_1970(10000, 1, 1) * kSecondsPerDay - 1;

struct CivilTime {
  uint32_t year, month, day, hour, minute, second;
};

// Without a branch, after Neri and Schneider, "Euclidean affine functions and their application to calendar
// algorithms". On shuffled input that beats remembering the last date.
constexpr CivilTime civil_time(int64_t seconds) {
  auto shifted = static_cast<uint64_t>(seconds + kDaysBefore1970 * kSecondsPerDay);
  auto days = static_cast<uint32_t>(shifted / kSecondsPerDay), of_day = static_cast<uint32_t>(shifted % kSecondsPerDay);
  uint32_t century = (4 * days + 3) / 146097, of_century = (4 * days + 3) % 146097 | 3;
  uint32_t of_year = of_century % 1461 / 4, early = of_year >= 306;
  uint32_t month_and_day = 2141 * of_year + 197913;
  return {100 * century + of_century / 1461 + early - 400,
          (month_and_day >> 16) - 12 * early,
          (month_and_day & 0xFFFF) / 2141 + 1,
          of_day / 3600,
          of_day / 60 % 60,
          of_day % 60};
}

inline constexpr auto kDigitPairs = [] {
  std::array<char, 200> pairs{};
  for (size_t i = 0; i < 100; ++i) {
    pairs[2 * i] = static_cast<char>('0' + i / 10);
    pairs[2 * i + 1] = static_cast<char>('0' + i % 10);
  }
  return pairs;
}();

constexpr size_t kIsoTimeSize = 19;

// Writes 2015-05-17T10:05:03 and returns its end.
inline char* write_iso_time(char* out, const CivilTime& time) {
  constexpr std::array<char, kIsoTimeSize + 1> kFrame = {"0000-00-00T00:00:00"};
  std::memcpy(out, kFrame.data(), kIsoTimeSize);
  auto put = [out](size_t at, size_t value) { std::memcpy(out + at, &kDigitPairs[2 * value], 2); };
  put(0, time.year / 100);
  put(2, time.year % 100);
  put(5, time.month);
  put(8, time.day);
  put(11, time.hour);
  put(14, time.minute);
  put(17, time.second);
  return out + kIsoTimeSize;
}

// The same with the fraction, if any, and a Z.
inline char* write_utc_time(char* out, const CivilTime& time, std::string_view fraction) {
  out = write_iso_time(out, time);
  if (!fraction.empty()) *out++ = '.';
  for (char digit : fraction) *out++ = digit;
  *out = 'Z';
  return out + 1;
}

}  // namespace shiftwork
