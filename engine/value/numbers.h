// Numbers and truth values from text. None of these reads past its text.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace shiftwork {

// Decimal digits with an optional sign, within 64 bits.
std::optional<int64_t> read_integer(std::string_view text);
// Finite values only.
std::optional<double> read_float(std::string_view text, bool decimal_comma = false);
// true, yes, on, t, y and 1, or their opposites, in any case.
std::optional<bool> read_bool(std::string_view text);
bool is_json_number(std::string_view text);

}  // namespace shiftwork
