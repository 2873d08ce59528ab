#include "engine/value/time_reader.h"

#include <algorithm>

#include "engine/value/calendar.h"
#include "engine/value/time_zone.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

constexpr int kNotGiven = TimeFields::kAbsent;
constexpr int kCommonYear = 2001, kLeapYear = 2000;

// Whether what a layout read exists in every year.
bool exists_every_year(const TimeFields& fields) {
  return fields.month == kNotGiven || fields.day <= days_in_month(kCommonYear, fields.month);
}

int64_t seconds_at(int64_t days, const TimeFields& fields) {
  return days * kSecondsPerDay + (fields.hour * 3600 + fields.minute * 60 + fields.second);
}

}  // namespace

TimeReader::TimeReader(const std::vector<std::string>& formats, TimeOptions options) : options_(std::move(options)) {
  if (options_.year && (*options_.year < 1 || *options_.year > 9997)) {
    throw Error(Error::Kind::kUsage, "the year must be from 1 to 9997");
  }
  for (const std::string& text : formats) {
    Format format{TimePattern(text), {}, {}};
    if (!format.pattern.fault.empty()) throw Error(Error::Kind::kDamaged, format.pattern.fault);
    format.layouts = time_layouts(format.pattern);
    uint16_t layout = 0;
    for (size_t size = 0; size < format.first_of_size.size(); ++size) {
      while (layout < format.layouts.size() && format.layouts[layout].size < size) ++layout;
      format.first_of_size[size] = layout;
    }
    formats_.push_back(std::move(format));
  }
}

[[gnu::always_inline]] inline bool TimeReader::Format::read_layout(std::string_view text, TimeFields& fields) const {
  if (text.size() > TimeLayout::kMaxSize) return false;
  for (size_t i = first_of_size[text.size()]; i < first_of_size[text.size() + 1]; ++i) {
    fields = {};
    if (layouts[i].read(text.data(), fields)) return true;
  }
  return false;
}

bool TimeReader::check(std::string_view text) const {
  for (const Format& format : formats_) {
    TimeFields fields;
    if (format.read_layout(text, fields) && exists_every_year(fields)) return true;
  }
  return read(text).has_value();
}

std::optional<TimeFields> TimeReader::read(std::string_view text) const {
  for (const Format& format : formats_) {
    if (TimeFields fields; format.read_layout(text, fields) && exists_every_year(fields)) return fields;
    if (auto fields = format.pattern.read(text); fields && exists(*fields)) return fields;
  }
  return std::nullopt;
}

Scalar TimeReader::convert(std::string_view text, std::string& scratch) const {
  // The commonest case stays in registers.
  if (TimeFields fields; !formats_.empty() && formats_[0].read_layout(text, fields) && exists_every_year(fields) &&
                         std::min({fields.year, fields.month, fields.day, fields.offset}) != kNotGiven) {
    int64_t local = seconds_at(days_since_1970(fields.year, fields.month, fields.day), fields);
    return {.type = Scalar::Type::kTime, .integer = local - fields.offset, .text = fields.fraction};
  }
  TimeFields fields = read(text).value_or(TimeFields{});
  if (auto local = local_seconds(fields)) {
    if (auto utc = to_utc(*local, fields))
      return {.type = Scalar::Type::kTime, .integer = *utc, .text = fields.fraction};
    if (fields.year == kNotGiven && !fields.named_zone) {
      scratch.assign(fields.fraction);
      scratch.insert(0, kIsoTimeSize + !fields.fraction.empty(), '.');
      write_iso_time(scratch.data(), *local);
      text = scratch;
    }
  }
  return {.type = Scalar::Type::kText, .text = text};
}

int TimeReader::year_of(const TimeFields& fields) const {
  if (fields.year != kNotGiven || !options_.year) return fields.year;
  return *options_.year + (fields.month != kNotGiven && fields.month < options_.first_month);
}

bool TimeReader::exists(const TimeFields& fields) const {
  int year = year_of(fields) == kNotGiven ? kLeapYear : year_of(fields);
  if (fields.month != kNotGiven && fields.day > days_in_month(year, fields.month)) return false;
  if (fields.day_of_year == 366 && !is_leap_year(year)) return false;
  auto local = year == 0 || year == 9999 ? local_seconds(fields) : std::nullopt;
  if (!local) return true;
  int64_t utc = to_utc(*local, fields).value_or(*local);
  return utc >= kEarliestTime && utc <= kLatestTime;
}

std::optional<int64_t> TimeReader::local_seconds(const TimeFields& fields) const {
  int year = year_of(fields);
  if (year == kNotGiven) return std::nullopt;
  if (fields.month != kNotGiven && fields.day != kNotGiven) {
    return seconds_at(days_since_1970(year, fields.month, fields.day), fields);
  }
  if (fields.day_of_year != kNotGiven) return seconds_at(days_since_1970(year, 1, fields.day_of_year), fields);
  return std::nullopt;
}

std::optional<int64_t> TimeReader::to_utc(int64_t local, const TimeFields& fields) const {
  if (fields.offset != kNotGiven) return local - fields.offset;
  if (options_.zone && !fields.named_zone) return options_.zone->to_utc(local);
  return std::nullopt;
}

bool TimeReader::has_full_date(const TimePattern& pattern) const {
  bool has_day = pattern.has("js") || (pattern.has("mbB") && pattern.has("de"));
  return has_day && (pattern.has("Yys") || options_.year);
}

bool TimeReader::always_complete() const {
  return std::all_of(formats_.begin(), formats_.end(), [&](const Format& format) {
    const TimePattern& pattern = format.pattern;
    return has_full_date(pattern) && (pattern.says_utc || pattern.has("z") || (options_.zone && !pattern.has("Z")));
  });
}

bool TimeReader::never_complete() const {
  return std::none_of(formats_.begin(), formats_.end(), [&](const Format& format) {
    return has_full_date(format.pattern) && (format.pattern.says_utc || format.pattern.has("zZ") || options_.zone);
  });
}

}  // namespace shiftwork
