// Time formats in the style of strptime, and time zones.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

namespace shiftwork {

class TimeZone;

// Why `format` is no time format, or nothing if it is one.
std::optional<std::string> time_format_fault(std::string_view format);

// Spells `seconds` since 1970, in UTC, so that `format` reads it back. `format` has no fault.
std::string format_time(std::string_view format, int64_t seconds);

// UTC, an offset such as +05:30, or an IANA name such as Europe/Berlin. Throws Error (kUsage).
std::shared_ptr<const TimeZone> load_time_zone(const std::string& name);

}  // namespace shiftwork
