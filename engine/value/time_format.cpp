#include "engine/value/time_format.h"

#include <fmt/format.h>

#include "engine/value/calendar.h"
#include "engine/value/time_pattern.h"

namespace shiftwork {
namespace {

std::string spell_directive(char directive, int64_t seconds) {
  CivilTime time = civil_time(seconds);
  int64_t days = days_since_1970(time.year, time.month, time.day);
  auto padded = [](int64_t value, int width) { return fmt::format("{:0{}}", value, width); };
  switch (directive) {
    case 'Y': return padded(time.year, 4);
    case 'y': return padded(time.year % 100, 2);
    case 'm': return padded(time.month, 2);
    case 'd': return padded(time.day, 2);
    case 'e': return fmt::format("{:2}", time.day);
    case 'b': return std::string(kMonthNames[time.month - 1].substr(0, 3));
    case 'B': return std::string(kMonthNames[time.month - 1]);
    case 'a': return std::string(kWeekdayNames[weekday_of(days)].substr(0, 3));
    case 'A': return std::string(kWeekdayNames[weekday_of(days)]);
    case 'j': return padded(days - days_since_1970(time.year, 1, 1) + 1, 3);
    case 'H': return padded(time.hour, 2);
    case 'I': return padded((time.hour + 11) % 12 + 1, 2);
    case 'p': return time.hour < 12 ? "AM" : "PM";
    case 'M': return padded(time.minute, 2);
    case 'S': return padded(time.second, 2);
    case 'f': return "000";
    case 'z': return "+0000";
    case 'Z': return "UTC";
    default: return std::to_string(seconds);
  }
}

}  // namespace

std::optional<std::string> time_format_fault(std::string_view format) {
  TimePattern pattern(format);
  if (pattern.fault.empty()) return std::nullopt;
  return std::move(pattern.fault);
}

std::string format_time(std::string_view format, int64_t seconds) {
  std::string text;
  for (auto [directive, literal] : TimePattern(format).items) {
    text += directive ? spell_directive(directive, seconds) : std::string(1, literal);
  }
  return text;
}

}  // namespace shiftwork
