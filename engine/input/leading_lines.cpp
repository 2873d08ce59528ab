#include "engine/input/leading_lines.h"

#include "engine/input/open_source.h"
#include "shiftwork/error.h"

namespace shiftwork {

void pass_leading_lines(Input& input, const LeadingLines& leading) {
  if (leading.count == 0 && leading.comment.empty()) return;
  if (input.kind == InputKind::kTokens)
    throw Error(Error::Kind::kUsage, input.name + " holds tokens, so it has no lines to skip");
  constexpr size_t kChunkSize = 64 << 10;
  std::string chunk;
  std::string_view rest;
  auto look_ahead = [&](size_t size) {
    if (rest.size() < size) rest = chunk = read_bytes(*input.source, input.first_offset, size + kChunkSize);
    return rest;
  };
  auto pass = [&](size_t size) {
    rest.remove_prefix(size);
    input.first_offset += size;
  };
  auto is_comment = [&] {
    return !leading.comment.empty() && look_ahead(leading.comment.size()).starts_with(leading.comment);
  };
  for (uint64_t line = 0; line < leading.count || is_comment(); ++line, ++input.first_line) {
    size_t end = 0;
    while ((end = look_ahead(1).find_first_of(input.lone_cr ? "\r\n" : "\n")) == std::string_view::npos) {
      if (rest.empty()) return;
      pass(rest.size());
    }
    pass(end + 1);
  }
}

}  // namespace shiftwork
