#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace shiftwork {

// A sign, the base's prefix (0b, 0o or 0x) and digits, of which the first two may be left out. Within 64 bits.
std::optional<int64_t> read_integer_in_base(std::string_view text, int base);

}  // namespace shiftwork
