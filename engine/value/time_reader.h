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
  // What the text says, before it is completed.
  std::optional<TimeFields> read(std::string_view text) const;

  // Whether convert() never gives text, and whether it never gives a time.
  bool always_complete() const;
  bool never_complete() const;

 private:
  struct Format {
    TimePattern pattern;
    std::vector<TimeLayout> layouts;
    std::array<uint16_t, TimeLayout::kMaxSize + 2> first_of_size;  // into `layouts`

    bool read_layout(std::string_view text, TimeFields& fields) const;
  };

  int year_of(const TimeFields& fields) const;
  bool exists(const TimeFields& fields) const;
  std::optional<int64_t> local_seconds(const TimeFields& fields) const;
  std::optional<int64_t> to_utc(int64_t local, const TimeFields& fields) const;
  bool has_full_date(const TimePattern& pattern) const;

  std::vector<Format> formats_;
  TimeOptions options_;
};

}  // namespace shiftwork
