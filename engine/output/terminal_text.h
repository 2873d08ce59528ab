#pragma once

#include <string_view>

#include "engine/base/byte_buffer.h"

namespace shiftwork {

// Spells control characters as JSON does, which keeps JSON valid.
void escape_for_terminal(std::string_view text, ByteBuffer& out);

}  // namespace shiftwork
