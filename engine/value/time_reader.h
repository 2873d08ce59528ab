// Reads times in the first of several formats that fits, and completes them.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "engine/value/converter.h"
#include "engine/value/time_layout.h"

namespace shiftwork {

// Every text has readable padding.
class TimeReader {
 public:
  TimeReader(const std::vector<std::string>& formats, TimeOptions options);

  bool check(std::string_view text) const;
  // A time, or text where the date, the year or the zone stays unknown. `text` may lie in `scratch`.
  Scalar convert(std::string_view text, std::string& scratch) const;
  // A shortcut for the usual spellings. It writes a complete time in UTC, or finds that convert() would keep the text
  // as typed, or does neither.
  struct Shortcut {
    char* end = nullptr;
    bool as_typed = false;
  };
  Shortcut write_utc(std::string_view text, char* out) const;
  // Another, for a time that names its date and zone: microseconds since 1970.
  bool read_microseconds(std::string_view text, int64_t& value) const;
  // What the text says, before it is completed.
  std::optional<TimeFields> read(std::string_view text) const;

  // Whether convert() never gives text, and whether it never gives a time.
  bool always_complete() const { return always_complete_; }
  bool never_complete() const { return never_complete_; }

 private:
  template <class Accept>
  bool read_layout(std::string_view text, Accept accept) const;
  bool is_plain_epoch(std::string_view text) const;
  bool check_fully(std::string_view text) const;
  bool fits_earlier_format(std::string_view text, size_t format) const;
  std::optional<TimeFields> read_pattern(std::string_view text, size_t format) const;
  int year_of(const TimeFields& fields) const;
  bool exists(const TimeFields& fields) const;
  std::optional<int64_t> local_seconds(const TimeFields& fields) const;
  std::optional<int64_t> to_utc(int64_t local, const TimeFields& fields) const;
  void note_completeness(const TimePattern& pattern);

  std::vector<TimePattern> patterns_;
  std::vector<TimeLayout> layouts_;  // of all the patterns, in order of size
  std::array<uint32_t, TimeLayout::kMaxSize + 2> first_of_size_{};
  TimeOptions options_;
  bool always_complete_ = true, never_complete_ = true, starts_with_epoch_ = false;
};

}  // namespace shiftwork
