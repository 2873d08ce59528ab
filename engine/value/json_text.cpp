#include "engine/value/json_text.h"

#include "engine/value/spelling.h"

namespace shiftwork {

void append_json_string(std::string& out, std::string_view text) {
  ByteBuffer buffer;
  write_json_string(buffer, text);
  out += buffer.view();
}

}  // namespace shiftwork
