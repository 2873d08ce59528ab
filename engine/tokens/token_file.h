// The .tok file: a corpus that is already split into tokens.
#pragma once

#include <string_view>

namespace shiftwork {

constexpr std::string_view kTokenFileMagic = "\x89SWTOK\r\n";

inline bool is_token_file(std::string_view head) { return head.starts_with(kTokenFileMagic); }

}  // namespace shiftwork
