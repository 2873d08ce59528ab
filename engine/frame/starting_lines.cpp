#include "engine/frame/starting_lines.h"

#include <algorithm>

#include "engine/frame/framer.h"
#include "engine/input/open_source.h"

namespace shiftwork {
namespace {

// Joined files have a byte-order mark before a line.
std::string_view visible_start(std::string_view text) {
  if (text.starts_with(kUtf8Mark)) text.remove_prefix(kUtf8Mark.size());
  return text.substr(0, StartingLines::kLongestStart - kUtf8Mark.size());
}

}  // namespace

StartingLines::StartingLines(const Input& input)
    : input_(input),
      lexer_(*input.tables->lexer),
      join_(input.tables->framing.lines.join ? &*input.tables->framing.lines.join : nullptr) {
  for (unsigned byte = 0; byte < 256; ++byte) {
    uint32_t state = lexer_.step(input.tables->framing.start_pattern, byte);
    sure_starts_[byte] = byte > '\r' && byte < 0x80 && lexer_.accepts[2 * state] != kNone;
  }
  if (join_ == nullptr) return;
  std::vector<bool> starts_line(join_->accepting.size());
  for (uint32_t state = 0; state < starts_line.size(); ++state) starts_line[join_->step(state, '\n')] = true;
  for (uint32_t state = 1; state < starts_line.size(); ++state) {
    for (unsigned byte = 0; starts_line[state] && byte < 256; ++byte) {
      if (join_->accepting[state] != 0 || join_->step(state, static_cast<char>(byte)) != LinePattern::kDead) {
        joinable_.set(byte);
      }
    }
  }
}

bool StartingLines::runs_to_match(std::string_view text) const {
  text = visible_start(text);
  uint32_t state = input_.tables->framing.start_pattern;
  for (size_t i = 0; state != LexerTable::kDead && lexer_.accepts[2 * state] == kNone; ++i) {
    if (i == kLongestStart - kUtf8Mark.size()) return false;
    bool at_end =
        i == text.size() || text[i] == '\n' || (text[i] == '\r' && (i + 1 == text.size() || text[i + 1] == '\n'));
    if (at_end) return i != 0 && lexer_.accepts[2 * lexer_.step(state, '\n')] != kNone;
    state = lexer_.step(state, text[i]);
  }
  return state != LexerTable::kDead;
}

uint32_t StartingLines::join_state(std::string_view line) const {
  if (join_ == nullptr) return LinePattern::kDead;
  line = visible_start(line);
  while (line.ends_with('\r')) line.remove_suffix(1);
  uint32_t state = join_->settle(join_->start, line);
  // A match must take in the line's end.
  return join_->is_settled(state) ? LinePattern::kDead : join_->step(state, '\n');
}

uint32_t StartingLines::join_state_before(uint64_t offset) const {
  Source& source = *input_.source;
  uint64_t end = offset - 1, begin = end;
  for (uint64_t step = kLookback / 2; begin > input_.first_offset; step = std::min<uint64_t>(2 * step, 1 << 20)) {
    if (begin != end && !source.seekable()) return LinePattern::kDead;
    uint64_t size = std::min(step, begin - input_.first_offset);
    begin -= size;
    size_t line_end = read_bytes(source, begin, size).find_last_of(input_.lone_cr ? "\r\n" : "\n");
    if (line_end == std::string::npos) continue;
    begin += line_end + 1;
    break;
  }
  return join_state(read_bytes(source, begin, std::min<uint64_t>(end - begin, kLongestStart)));
}

bool StartingLines::is_joined(uint32_t join_state, std::string_view text) const {
  if (join_state == LinePattern::kDead) return false;
  text = text.substr(0, kLongestStart);
  text = text.substr(0, text.find('\n'));
  return join_->accepting[join_->settle(join_state, text.substr(0, text.find_last_not_of('\r') + 1))] != 0;
}

}  // namespace shiftwork
