#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork {

// Offsets are seconds east of UTC. A local time that occurs twice is its first occurrence, and one that the clocks
// skipped has the offset from before.
class TimeZone {
 public:
  explicit TimeZone(int offset) : offsets_{offset} {}
  // From a file of the system's tzdata (RFC 8536, version 2 or later). Nothing if it is not one.
  static std::optional<TimeZone> from_tzif(std::string_view bytes);

  int64_t to_utc(int64_t local) const;
  // For a time that has an abbreviation, such as CEST. Nothing unless the zone went by it around then.
  std::optional<int64_t> to_utc(int64_t local, std::string_view name) const;

  // When the clocks change each year, as a POSIX TZ string says it.
  struct Change {
    enum class Form : uint8_t { kWeekday, kDayWithoutLeap, kDay };

    Form form = Form::kWeekday;
    int month = 0, week = 0, day = 0;
    int time = 7200;

    int64_t local_time(int year) const;
  };
  struct YearlyRule {
    int standard = 0, summer = 0;
    std::string standard_name, summer_name;
    Change start, end;

    int offset_at(int64_t local) const;
  };

 private:
  std::vector<int64_t> changes_;    // in local time
  std::vector<int> offsets_;        // before each change, and after the last
  std::vector<std::string> names_;  // of each offset, if the zone is from a file
  std::optional<YearlyRule> rule_;  // after the last change
};

}  // namespace shiftwork
