// JSON for text that is not on the hot path.
#pragma once

#include <string>
#include <string_view>

namespace shiftwork {

// Appends `text` in quotes. A byte that is not UTF-8 becomes four characters, as \xE9. Reads no padding.
void append_json_string(std::string& out, std::string_view text);

}  // namespace shiftwork
