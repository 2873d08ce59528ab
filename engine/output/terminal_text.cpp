#include "engine/output/terminal_text.h"

#include <fmt/format.h>

namespace shiftwork {

void escape_for_terminal(std::string_view text, ByteBuffer& out) {
  for (size_t i = 0; i < text.size(); ++i) {
    auto byte = static_cast<uint8_t>(text[i]);
    bool c1 = byte == 0xC2 && i + 1 < text.size() && static_cast<uint8_t>(text[i + 1]) < 0xA0;
    if (c1) byte = text[++i];
    if (c1 || byte == 0x7F || (byte < 0x20 && byte != '\n' && byte != '\t')) {
      out.append(fmt::format("\\u{:04x}", byte));
    } else {
      out.push(text[i]);
    }
  }
}

}  // namespace shiftwork
