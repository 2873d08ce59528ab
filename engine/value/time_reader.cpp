#include "engine/value/time_reader.h"

#include <algorithm>
#include <numeric>

#include "engine/value/calendar.h"
#include "engine/value/characters.h"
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

// The calendar is needed only where the offset moves a time to another day.
[[gnu::always_inline]] inline CivilTime civil_time_in_utc(const TimeFields& fields) {
  int64_t of_day = seconds_at(0, fields) - fields.offset;
  if (of_day < 0 || of_day >= kSecondsPerDay) {
    return civil_time(days_since_1970(fields.year, fields.month, fields.day) * kSecondsPerDay + of_day);
  }
  auto as_unsigned = [](int64_t value) { return static_cast<uint32_t>(value); };
  uint32_t minutes = as_unsigned(of_day) / 60;
  return {as_unsigned(fields.year),  as_unsigned(fields.month), as_unsigned(fields.day), minutes / 60, minutes % 60,
          as_unsigned(fields.second)};
}

}  // namespace

TimeReader::TimeReader(const std::vector<std::string>& formats, TimeOptions options) : options_(std::move(options)) {
  if (options_.year && (*options_.year < 1 || *options_.year > 9997)) {
    throw Error(Error::Kind::kUsage, "the year must be from 1 to 9997");
  }
  for (const std::string& format : formats) {
    const TimePattern& pattern = patterns_.emplace_back(format);
    if (!pattern.fault.empty()) throw Error(Error::Kind::kDamaged, pattern.fault);
    note_completeness(pattern);
    for (const TimeLayout& layout : time_layouts(pattern)) {
      layouts_.emplace_back(layout).format = static_cast<uint32_t>(patterns_.size() - 1);
      ++first_of_size_[layout.size + 1];
    }
  }
  starts_with_epoch_ = !formats.empty() && formats[0] == "%s";
  std::stable_sort(layouts_.begin(), layouts_.end(), [](const auto& a, const auto& b) { return a.size < b.size; });
  std::partial_sum(first_of_size_.begin(), first_of_size_.end(), first_of_size_.begin());
}

// Returns accept(fields, format) for the first layout that fits, and false if none does. Inlined, so that the fields
// stay in registers.
template <class Accept>
[[gnu::always_inline]] inline bool TimeReader::read_layout(std::string_view text, Accept accept) const {
  if (text.size() > TimeLayout::kMaxSize) return false;
  const TimeLayout* layout = layouts_.data() + first_of_size_[text.size()];
  for (const TimeLayout* end = layouts_.data() + first_of_size_[text.size() + 1]; layout != end; ++layout) {
    TimeFields fields;
    if (layout->read(text.data(), fields) && exists_every_year(fields)) return accept(fields, layout->format);
  }
  return false;
}

// Ten digits reach to the year 2286.
bool TimeReader::is_plain_epoch(std::string_view text) const {
  return starts_with_epoch_ && text.size() <= 10 && ascii::is_short_digit_run(text);
}

bool TimeReader::check(std::string_view text) const {
  if (text.size() <= TimeLayout::kMaxSize) {
    for (uint32_t i = first_of_size_[text.size()]; i != first_of_size_[text.size() + 1]; ++i) {
      if (layouts_[i].surely_exists(text.data())) return true;
    }
  }
  return is_plain_epoch(text) || check_fully(text);
}

[[gnu::noinline]] bool TimeReader::check_fully(std::string_view text) const {
  return read_layout(text, [](const TimeFields&, size_t) { return true; }) ||
         fits_earlier_format(text, patterns_.size());
}

[[gnu::noinline]] bool TimeReader::fits_earlier_format(std::string_view text, size_t format) const {
  while (format-- > 0) {
    if (read_pattern(text, format)) return true;
  }
  return false;
}

std::optional<TimeFields> TimeReader::read_pattern(std::string_view text, size_t format) const {
  auto fields = patterns_[format].read(text);
  return fields && exists(*fields) ? fields : std::nullopt;
}

std::optional<TimeFields> TimeReader::read(std::string_view text) const {
  std::optional<TimeFields> result;
  read_layout(text, [&](const TimeFields& fields, size_t format) {
    if (format == 0 || !fits_earlier_format(text, format)) result = fields;
    return true;
  });
  for (size_t format = 0; !result && format < patterns_.size(); ++format) result = read_pattern(text, format);
  return result;
}

TimeReader::Shortcut TimeReader::write_utc(std::string_view text, char* out) const {
  Shortcut result;
  read_layout(text, [&](const TimeFields& fields, size_t format) {
    if (format > 0 && fits_earlier_format(text, format)) return false;
    if (std::min({fields.year, fields.month, fields.day, fields.offset}) != kNotGiven) {
      result.end = write_utc_time(out, civil_time_in_utc(fields), fields.fraction);
    } else {
      result.as_typed = !options_.year && !options_.zone;
    }
    return true;
  });
  return result;
}

bool TimeReader::read_microseconds(std::string_view text, int64_t& value) const {
  return read_layout(text, [&](const TimeFields& fields, size_t format) {
    if (format > 0 && fits_earlier_format(text, format)) return false;
    if (std::min({fields.year, fields.month, fields.day, fields.offset}) == kNotGiven) return false;
    value = (seconds_at(days_since_1970(fields.year, fields.month, fields.day), fields) - fields.offset) * 1'000'000;
    int64_t unit = 1'000'000;
    for (char digit : fields.fraction) value += (digit - '0') * (unit /= 10);
    return true;
  });
}

Scalar TimeReader::convert(std::string_view text, std::string& scratch) const {
  if (never_complete_ && !options_.year) return {.type = Scalar::Type::kText, .text = text};
  if (int64_t seconds = 0; is_plain_epoch(text)) {
    for (char digit : text) seconds = seconds * 10 + (digit - '0');
    return {.type = Scalar::Type::kTime, .integer = seconds};
  }
  TimeFields fields = read(text).value_or(TimeFields{});
  if (auto local = local_seconds(fields)) {
    if (auto utc = to_utc(*local, fields))
      return {.type = Scalar::Type::kTime, .integer = *utc, .text = fields.fraction};
    if (fields.year == kNotGiven && fields.zone_name.empty()) {
      scratch.assign(fields.fraction);
      scratch.insert(0, kIsoTimeSize + !fields.fraction.empty(), '.');
      write_iso_time(scratch.data(), civil_time(*local));
      text = scratch;
    }
  }
  return {.type = Scalar::Type::kText, .text = text};
}

int TimeReader::year_of(const TimeFields& fields) const {
  if (fields.year != kNotGiven || !options_.year) return fields.year;
  if (fields.month == kNotGiven) return *options_.year;
  if (fields.month != options_.first_month) {
    return *options_.year + (fields.month < options_.first_month) - options_.starts_a_year_early;
  }
  bool is_early = fields.day != kNotGiven && fields.day < options_.first_day;
  return *options_.year + is_early - options_.starts_a_year_early;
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
  if (!options_.zone) return std::nullopt;
  return fields.zone_name.empty() ? options_.zone->to_utc(local) : options_.zone->to_utc(local, fields.zone_name);
}

void TimeReader::note_completeness(const TimePattern& pattern) {
  bool has_day = pattern.has("js") || (pattern.has("mbB") && pattern.has("de"));
  bool has_date = has_day && (pattern.has("Yys") || options_.year), has_zone = pattern.says_utc || pattern.has("z");
  always_complete_ &= has_date && (has_zone || (options_.zone && !pattern.has("Z")));
  never_complete_ &= !(has_date && (has_zone || options_.zone || pattern.has("Z")));
}

}  // namespace shiftwork
