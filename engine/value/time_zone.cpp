#include "engine/value/time_zone.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "engine/value/calendar.h"
#include "engine/value/characters.h"
#include "engine/value/time_format.h"
#include "engine/value/time_pattern.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

// Reads a TZ string such as CET-1CEST,M3.5.0,M10.5.0/3.
class ZoneRuleReader {
 public:
  explicit ZoneRuleReader(std::string_view text) : rest_(text) {}

  // Nothing for a zone without summer time.
  std::optional<TimeZone::YearlyRule> read() {
    TimeZone::YearlyRule rule;
    rule.standard_name = name();
    rule.standard = -duration();
    rule.summer_name = name();
    rule.summer = rest_.starts_with(',') ? rule.standard + 3600 : -duration();
    if (!take(',') || !read_change(rule.start) || !take(',') || !read_change(rule.end)) return std::nullopt;
    return rule;
  }

 private:
  bool take(char c) {
    if (!rest_.starts_with(c)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  std::string_view name() {
    std::string_view before = rest_;
    if (take('<')) {
      while (!rest_.empty() && !take('>')) rest_.remove_prefix(1);
    } else {
      while (!rest_.empty() && ascii::is_letter(rest_[0])) rest_.remove_prefix(1);
    }
    return before.substr(0, before.size() - rest_.size());
  }

  int number() {
    int value = 0;
    for (size_t left = std::min<size_t>(ascii::count_leading_digits(rest_), 3); left > 0; --left) {
      value = value * 10 + (rest_[0] - '0');
      rest_.remove_prefix(1);
    }
    return value;
  }

  int duration() {
    bool negative = !take('+') && take('-');
    int seconds = number() * 3600;
    if (take(':')) seconds += number() * 60;
    if (take(':')) seconds += number();
    return negative ? -seconds : seconds;
  }

  bool read_change(TimeZone::Change& change) {
    using Form = TimeZone::Change::Form;
    if (take('M')) {
      change.month = number();
      if (change.month < 1 || change.month > 12 || !take('.')) return false;
      change.week = number();
      if (!take('.')) return false;
    } else {
      change.form = take('J') ? Form::kDayWithoutLeap : Form::kDay;
    }
    change.day = number();
    if (take('/')) change.time = duration();
    return true;
  }

  std::string_view rest_;
};

int64_t big_endian_at(std::string_view bytes, size_t at, size_t size) {
  uint64_t value = 0;
  for (size_t i = 0; i < size; ++i) value = value << 8 | static_cast<uint8_t>(bytes[at + i]);
  return size == 4 ? static_cast<int32_t>(value) : static_cast<int64_t>(value);
}

// One of a TZif file's two sections: a header and its data.
struct TzifSection {
  static constexpr size_t kHeaderSize = 44, kTypeSize = 6;
  size_t changes, types, size;
};

std::optional<TzifSection> read_tzif_section(std::string_view bytes, size_t time_size) {
  if (bytes.size() < TzifSection::kHeaderSize || !bytes.starts_with("TZif")) return std::nullopt;
  auto count = [&](size_t index) -> size_t { return static_cast<uint32_t>(big_endian_at(bytes, 20 + 4 * index, 4)); };
  size_t size = TzifSection::kHeaderSize + count(0) + count(1) + count(2) * (time_size + 4) +
                count(3) * (time_size + 1) + count(4) * TzifSection::kTypeSize + count(5);
  if (size > bytes.size() || count(4) == 0) return std::nullopt;
  return TzifSection{count(3), count(4), size};
}

std::optional<TimeZone> read_system_zone(const std::string& name) {
  if (name.find("..") != std::string::npos) return std::nullopt;
  const char* folder = std::getenv("TZDIR");
  std::ifstream file(std::string(folder ? folder : "/usr/share/zoneinfo") + "/" + name, std::ios::binary);
  std::string bytes(64 << 10, '\0');
  file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  bytes.resize(file.gcount());
  return TimeZone::from_tzif(bytes);
}

}  // namespace

int64_t TimeZone::Change::local_time(int year) const {
  int64_t days = days_since_1970(year, 1, 1) + day;
  if (form == Form::kDayWithoutLeap && !(is_leap_year(year) && day >= 60)) --days;
  if (form == Form::kWeekday) {
    int64_t first = days_since_1970(year, month, 1);
    int later = (day + 7 - weekday_of(first)) % 7 + 7 * (week - 1);
    days = first + (later < days_in_month(year, month) ? later : later - 7);
  }
  return days * kSecondsPerDay + time;
}

int TimeZone::YearlyRule::offset_at(int64_t local) const {
  int year = static_cast<int>(civil_time(local).year);
  int64_t from = start.local_time(year) + std::max(0, summer - standard);
  int64_t until = end.local_time(year) + std::max(0, standard - summer);
  bool in_summer = from < until ? local >= from && local < until : local >= from || local < until;
  return in_summer ? summer : standard;
}

std::optional<TimeZone> TimeZone::from_tzif(std::string_view bytes) {
  auto legacy = read_tzif_section(bytes, 4);
  if (!legacy) return std::nullopt;
  bytes.remove_prefix(legacy->size);
  auto section = read_tzif_section(bytes, 8);
  if (!section) return std::nullopt;

  size_t times = TzifSection::kHeaderSize, indices = times + 8 * section->changes, types = indices + section->changes;
  auto offset_of = [&](size_t type) {
    return static_cast<int>(big_endian_at(bytes, types + TzifSection::kTypeSize * type, 4));
  };
  auto name_of = [&](size_t type) {
    std::string_view names = bytes.substr(types + TzifSection::kTypeSize * section->types);
    auto index = static_cast<uint8_t>(bytes[types + TzifSection::kTypeSize * (type + 1) - 1]);
    names.remove_prefix(std::min<size_t>(index, names.size()));
    return names.substr(0, names.find('\0'));
  };
  TimeZone zone(offset_of(0));
  zone.names_.emplace_back(name_of(0));
  for (size_t i = 0; i < section->changes; ++i) {
    auto type = static_cast<uint8_t>(bytes[indices + i]);
    if (type >= section->types) return std::nullopt;
    int64_t time = std::clamp(big_endian_at(bytes, times + 8 * i, 8), 2 * kEarliestTime, 2 * kLatestTime);
    zone.changes_.push_back(time + std::max(zone.offsets_.back(), offset_of(type)));
    zone.offsets_.push_back(offset_of(type));
    zone.names_.emplace_back(name_of(type));
  }
  if (bytes.size() > section->size) zone.rule_ = ZoneRuleReader(bytes.substr(section->size + 1)).read();
  return zone;
}

int64_t TimeZone::to_utc(int64_t local) const {
  size_t passed = std::upper_bound(changes_.begin(), changes_.end(), local) - changes_.begin();
  return local - (rule_ && passed == changes_.size() ? rule_->offset_at(local) : offsets_[passed]);
}

std::optional<int64_t> TimeZone::to_utc(int64_t local, std::string_view name) const {
  // An hour that occurs twice counts to the first period, and its name may say that it is the second.
  constexpr int64_t kLongestRepeat = int64_t{2} * 3600;
  for (int64_t near : {local, local + kLongestRepeat}) {
    size_t passed = std::upper_bound(changes_.begin(), changes_.end(), near) - changes_.begin();
    if (rule_ && passed == changes_.size()) {
      int offset = rule_->offset_at(near);
      if (name == (offset == rule_->standard ? rule_->standard_name : rule_->summer_name)) return local - offset;
    } else if (passed < names_.size() && names_[passed] == name) {
      return local - offsets_[passed];
    }
  }
  return std::nullopt;
}

std::shared_ptr<const TimeZone> load_time_zone(const std::string& name) {
  std::string_view offset = name;
  if (is_utc_name(offset)) return std::make_shared<TimeZone>(0);
  if (offset.size() > 3 && is_utc_name(offset.substr(0, 3))) offset.remove_prefix(3);
  if (auto seconds = take_utc_offset(offset); seconds && offset.empty()) return std::make_shared<TimeZone>(*seconds);
  if (auto zone = read_system_zone(name)) return std::make_shared<TimeZone>(std::move(*zone));
  throw Error(Error::Kind::kUsage,
              "unknown time zone '" + name +
                  "': use UTC, an offset such as +05:30, or a name from the system's tzdata such as Europe/Berlin");
}

}  // namespace shiftwork
