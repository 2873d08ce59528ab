#include "engine/value/time_pattern.h"

#include <algorithm>
#include <span>

#include "engine/value/calendar.h"
#include "engine/value/characters.h"

namespace shiftwork {
namespace {

constexpr std::string_view kNumericDirectives = "YymdejHIMSfs", kOtherDirectives = "bBaApzZ";

std::string_view spelled_out(char directive) {
  switch (directive) {
    case 'F': return "%Y-%m-%d";
    case 'T': return "%H:%M:%S";
    case 'D': return "%m/%d/%y";
    case 'R': return "%H:%M";
    case 'c': return "%a %b %e %H:%M:%S %Y";
    case 'x': return "%m/%d/%y";
    case 'X': return "%H:%M:%S";
    case 'r': return "%I:%M:%S %p";
    case 'P': return "%p";
    case 'h': return "%b";
    case 'k': return "%H";
    case 'l': return "%I";
    default: return {};
  }
}

void add_time_items(std::string_view format, TimePattern& pattern) {
  for (size_t i = 0; i < format.size() && pattern.fault.empty(); ++i) {
    if (format[i] != '%') {
      pattern.items.push_back({0, format[i]});
      continue;
    }
    // The flags of %-d, %^b and %:z change only how a time is written.
    if (i + 1 < format.size() && std::string_view("-:^0EO").find(format[i + 1]) != std::string_view::npos) ++i;
    if (++i == format.size()) {
      pattern.fault = "the time format ends within a directive; write %% for a percent sign";
    } else if (char letter = format[i]; letter == '%') {
      pattern.items.push_back({0, '%'});
    } else if (!spelled_out(letter).empty()) {
      add_time_items(spelled_out(letter), pattern);
    } else if (kNumericDirectives.find(letter) != std::string_view::npos ||
               kOtherDirectives.find(letter) != std::string_view::npos) {
      pattern.items.push_back({letter, 0});
    } else {
      pattern.fault = std::string("unknown directive %") + letter +
                      " in a time format; there are %Y %y %m %d %e %b %B %a %A %j %H %I %p %M %S %f %z %Z %s %F %T %%";
    }
  }
}

// Only the last minute of a day in UTC has one. Zones differ from UTC by quarters of an hour.
bool may_have_leap_second(const TimeFields& fields) {
  int next_minute = (fields.hour * 60 + fields.minute + 1) * 60;
  if (fields.offset == TimeFields::kAbsent) return next_minute % (15 * 60) == 0;
  return (next_minute - fields.offset) % kSecondsPerDay == 0;
}

// Takes the items of a pattern off the front of a text.
class TimeScanner {
 public:
  explicit TimeScanner(std::string_view text) : rest_(text) {}

  bool literal(char c) {
    if (c == ' ') {
      while (take(" ") || take("\t")) continue;
      return true;
    }
    return take({&c, 1});
  }

  bool directive(char letter) {
    int unused = 0;
    switch (letter) {
      case 'Y': return number(4, 4, 0, 9999, fields_.year);
      case 'y': return short_year();
      case 'm': return number(1, 2, 1, 12, fields_.month);
      case 'd':
      case 'e': return literal(' ') && number(1, 2, 1, 31, fields_.day);
      case 'b':
      case 'B': return name(kMonthNames, fields_.month);
      case 'a':
      case 'A': return name(kWeekdayNames, unused);
      case 'j': return number(1, 3, 1, 366, fields_.day_of_year);
      case 'H': return literal(' ') && number(1, 2, 0, 23, fields_.hour);
      case 'I': return literal(' ') && number(1, 2, 1, 12, fields_.hour);
      case 'p': return half_of_day();
      case 'M': return number(1, 2, 0, 59, fields_.minute);
      case 'S': return number(1, 2, 0, 60, fields_.second);
      case 'f': return fraction();
      case 'z': return offset();
      case 'Z': return zone_name() || offset();
      default: return seconds_since_1970();
    }
  }

  void optional_fraction() {
    if (rest_.size() >= 2 && ascii::is_digit(rest_[1]) && (take(".") || take(","))) fraction();
  }

  std::optional<TimeFields> finish() {
    if (!rest_.empty()) return std::nullopt;
    if (afternoon_ && fields_.hour <= 12) fields_.hour = fields_.hour % 12 + (*afternoon_ ? 12 : 0);
    return fields_;
  }

 private:
  bool take(std::string_view word) {
    if (!ascii::equal_ignoring_case(rest_.substr(0, word.size()), word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  template <class Integer>
  bool number(size_t fewest, size_t most, int64_t low, int64_t high, Integer& value) {
    size_t count = ascii::count_leading_digits(rest_.substr(0, most));
    value = 0;
    for (size_t i = 0; i < count; ++i) value = value * 10 + (rest_[i] - '0');
    rest_.remove_prefix(count);
    return count >= fewest && value >= low && value <= high;
  }

  bool short_year() {
    if (!number(2, 2, 0, 99, fields_.year)) return false;
    fields_.year = year_of_two_digits(fields_.year);
    return true;
  }

  bool name(std::span<const std::string_view> names, int& position) {
    for (size_t i = 0; i < names.size(); ++i) {
      if (!take(names[i].substr(0, 3))) continue;
      if (!take(names[i].substr(3)) && names[i] == "September") take("t");
      position = static_cast<int>(i + 1);
      return true;
    }
    return false;
  }

  bool half_of_day() {
    afternoon_ = take("pm");
    return *afternoon_ || take("am");
  }

  bool fraction() {
    fields_.fraction = rest_.substr(0, ascii::count_leading_digits(rest_));
    rest_.remove_prefix(fields_.fraction.size());
    return !fields_.fraction.empty();
  }

  bool offset() {
    auto seconds = take_utc_offset(rest_);
    if (seconds) fields_.offset = *seconds;
    return seconds.has_value();
  }

  bool zone_name() {
    size_t size = std::find_if_not(rest_.begin(), rest_.end(), ascii::is_letter) - rest_.begin();
    if (size == 0) return false;
    if (!is_utc_name(rest_.substr(0, size))) {
      fields_.zone_name = rest_.substr(0, size);
    } else if (fields_.offset == TimeFields::kAbsent) {
      fields_.offset = 0;
    }
    rest_.remove_prefix(size);
    return true;
  }

  bool seconds_since_1970() {
    int64_t seconds = 0;
    if (!number(1, 12, 0, kLatestTime, seconds)) return false;
    CivilTime time = civil_time(seconds);
    fields_.year = time.year;
    fields_.month = time.month;
    fields_.day = time.day;
    fields_.hour = time.hour;
    fields_.minute = time.minute;
    fields_.second = time.second;
    return true;
  }

  std::string_view rest_;
  TimeFields fields_;
  std::optional<bool> afternoon_;
};

}  // namespace

TimePattern::TimePattern(std::string_view format) {
  add_time_items(format, *this);
  std::string tail;
  for (size_t i = items.size(); i > 0 && ascii::is_letter(items[i - 1].literal); --i) {
    tail.insert(tail.begin(), items[i - 1].literal);
  }
  says_utc = has("s") || (is_utc_name(tail) && !has("zZ"));
  if (fault.empty() && !has(kNumericDirectives) && !has(kOtherDirectives)) {
    fault = "a time format needs a directive, as in \"%F %T\"";
  }
}

std::optional<TimeFields> TimePattern::read(std::string_view text) const {
  TimeScanner scanner(text);
  for (size_t i = 0; i < items.size(); ++i) {
    if (!(items[i].directive ? scanner.directive(items[i].directive) : scanner.literal(items[i].literal))) return {};
    if (takes_fraction(i)) scanner.optional_fraction();
  }
  auto fields = scanner.finish();
  if (fields && says_utc) fields->offset = 0;
  return fields && (fields->second < 60 || may_have_leap_second(*fields)) ? fields : std::nullopt;
}

bool TimePattern::has(std::string_view directives) const {
  return std::any_of(items.begin(), items.end(),
                     [&](Item item) { return directives.find(item.directive) != std::string_view::npos; });
}

bool TimePattern::starts_with_digit(size_t item) const {
  return item < items.size() && (ascii::is_digit(items[item].literal) ||
                                 kNumericDirectives.find(items[item].directive) != std::string_view::npos);
}

bool TimePattern::takes_fraction(size_t item) const {
  if (items[item].directive != 'S' && items[item].directive != 's') return false;
  return !(starts_with_digit(item + 2) && (items[item + 1].literal == '.' || items[item + 1].literal == ','));
}

bool is_utc_name(std::string_view name) {
  return ascii::equal_ignoring_case(name, "UTC") || ascii::equal_ignoring_case(name, "GMT") ||
         ascii::equal_ignoring_case(name, "Z");
}

std::optional<int> take_utc_offset(std::string_view& text) {
  if (text.starts_with('Z') || text.starts_with('z')) {
    text.remove_prefix(1);
    return 0;
  }
  auto pair_at = [&](size_t at) {
    bool present = at + 2 <= text.size() && ascii::is_digit(text[at]) && ascii::is_digit(text[at + 1]);
    return present ? (text[at] - '0') * 10 + (text[at + 1] - '0') : -1;
  };
  if (!text.starts_with('+') && !text.starts_with('-')) return std::nullopt;
  size_t minutes_at = text.size() > 3 && text[3] == ':' ? 4 : 3;
  int hours = pair_at(1), minutes = pair_at(minutes_at);
  if (hours < 0 || hours > 23 || minutes > 59) return std::nullopt;
  int seconds = (hours * 3600 + std::max(minutes, 0) * 60) * (text[0] == '-' ? -1 : 1);
  text.remove_prefix(minutes < 0 ? 3 : minutes_at + 2);
  return seconds;
}

}  // namespace shiftwork
