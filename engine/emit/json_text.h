// JSON for text that is not on the hot path.
#pragma once

#include <string>
#include <string_view>

namespace shiftwork {

struct Reject;

// Appends `text` in quotes. A byte that is not UTF-8 becomes four characters, as \xE9. Reads no padding.
void append_json_string(std::string& out, std::string_view text);

// One line of a --rejects file, with its line end.
std::string reject_json_line(const Reject& reject);

}  // namespace shiftwork
