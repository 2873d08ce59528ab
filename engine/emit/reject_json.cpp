#include "engine/emit/reject_json.h"

#include "engine/value/spelling.h"

namespace shiftwork {

std::string reject_json_line(const Reject& reject) {
  ByteBuffer line;
  line.room(1024 + 2 * reject.text.size());
  auto add_text = [&](std::string_view prefix, std::string_view text) {
    line.append(prefix);
    write_json_string(line, text);
  };
  auto add_number = [&](std::string_view prefix, uint64_t number) {
    line.append(prefix);
    write_bare_scalar(line, {.type = Scalar::Type::kInt, .integer = static_cast<int64_t>(number)});
  };
  add_text("{\"file\":", reject.file);
  add_number(",\"line\":", reject.line);
  add_number(",\"column\":", reject.column);
  add_number(",\"offset\":", reject.offset);
  add_text(",\"message\":", reject.message);
  line.append(",\"expected\":[");
  for (size_t i = 0; i < reject.expected.size(); ++i) add_text(i == 0 ? "" : ",", reject.expected[i]);
  add_text("],\"text\":", reject.text);
  add_number(",\"record_offset\":", reject.record_offset);
  add_number(",\"record_length\":", reject.record_length);
  if (reject.token_index) add_number(",\"token_index\":", *reject.token_index);
  line.append("}\n");
  return std::string(line.view());
}

}  // namespace shiftwork
