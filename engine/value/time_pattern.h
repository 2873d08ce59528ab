// A time format, and the plain reading of it that defines what fits.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork {

inline constexpr std::array<std::string_view, 12> kMonthNames = {"January",   "February", "March",    "April",
                                                                 "May",       "June",     "July",     "August",
                                                                 "September", "October",  "November", "December"};
inline constexpr std::array<std::string_view, 7> kWeekdayNames = {"Sunday",   "Monday", "Tuesday", "Wednesday",
                                                                  "Thursday", "Friday", "Saturday"};

// What a text says. Each field is in its range, but the month may lack the day.
struct TimeFields {
  static constexpr int kAbsent = INT32_MIN;

  int year = kAbsent, month = kAbsent, day = kAbsent, day_of_year = kAbsent;
  int hour = 0, minute = 0, second = 0;
  int offset = kAbsent;        // seconds east of UTC
  std::string_view zone_name;  // an abbreviation such as CST, which may mean several offsets
  std::string_view fraction;

  bool operator==(const TimeFields&) const = default;
};

struct TimePattern {
  struct Item {
    char directive = 0;  // the letter after %, or 0 for `literal`
    char literal = 0;
  };

  explicit TimePattern(std::string_view format);

  std::optional<TimeFields> read(std::string_view text) const;

  bool has(std::string_view directives) const;
  bool starts_with_digit(size_t item) const;
  // Whether the seconds at `item` may have a fraction: not if the format goes on with a point and digits itself.
  bool takes_fraction(size_t item) const;

  std::vector<Item> items;  // with %F, %T and the like spelled out
  bool says_utc = false;    // it ends in a literal Z, UTC or GMT
  std::string fault;        // empty for a sound format
};

bool is_utc_name(std::string_view name);
// Takes Z, +hh, +hhmm or +hh:mm off the front.
std::optional<int> take_utc_offset(std::string_view& text);

// As POSIX has it: 69 is 1969, and 68 is 2068.
constexpr int year_of_two_digits(int digits) { return digits + (digits < 69 ? 2000 : 1900); }

}  // namespace shiftwork
