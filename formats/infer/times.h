// Recognises the ways in which logs write a time.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/infer/prefixes.h"

namespace shiftwork::inference {

struct TimeSpelling {
  std::string regex;
  std::string start;            // of that, enough to tell a time from other text
  std::string conversion;       // empty if it stays text
  std::string doubt;            // why it does, if the user can settle that
  bool has_open_order = false;  // its date could be read in several orders
};

// Any time with a clock, and any count of seconds or less since 1970 in this era, or a TAI64N label.
const std::string& any_time_regex();
constexpr const char* kEpochRegex =
    R"((?:[12][0-9]{9}(?:[0-9]{3}){0,3}(?:\.[0-9]+)?|@4000[0-9a-f]{20})(?![0-9A-Za-z]))";

// For the times with which some of the texts start.
std::optional<TimeSpelling> spell_times(Prefixes& prefixes, const Texts& texts);
std::optional<TimeSpelling> spell_epochs(Prefixes& prefixes, const Texts& texts);

}  // namespace shiftwork::inference
