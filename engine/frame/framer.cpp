#include "engine/frame/framer.h"

#include <algorithm>

#include "engine/base/phase_timer.h"

namespace shiftwork {

static_assert(Scanner::kOvershoot + kPadding <= Window::kSlack);

bool is_blank(std::string_view line, bool tabs_are_text) {
  return std::all_of(line.begin(), line.end(), [&](char byte) {
    return byte == ' ' || byte == '\r' || byte == '\n' || byte == 0 || (byte == '\t' && !tabs_are_text);
  });
}

Marks Framer::scan_window(Scanner& scanner, uint64_t from, uint64_t to, char terminator) {
  PhaseTimer timer(block_.context().phases.scan);
  const Window& window = block_.window();
  bool terminated = block_.ends_at(to) && !block_.cut_short_at(to);
  if (terminated) *window.at(to) = terminator;
  return scanner.scan(window.at(from), to - from + terminated, block_.tables().scan->start);
}

uint64_t Framer::guess_by_lookback(uint32_t state) {
  const BlockTask& task = block_.task();
  const ScanTable& table = *block_.tables().scan;
  const Window& window = block_.window();
  uint64_t first = block_.context().input.first_offset;
  uint64_t from = task.begin - std::min({task.begin - first, kLookback / 2, 8 * (task.end - task.begin)});
  block_.read_from(from);
  block_.read_to(task.end + overhang());
  if (from == first) state = table.start;
  bool by_line = block_.tables().framing.kind == RecordKind::kRow;
  for (uint64_t at = from; at < std::min(task.end, window.end()); ++at) {
    uint32_t cell = table.cell(state, *window.at(at));
    state = cell >> 8;
    if (uint8_t(cell) < table.first_end_mark || at + by_line < task.begin) continue;
    if (!by_line || *window.at(at) == '\n') return at + by_line;
  }
  return kUnlimited;
}

ReferenceDriver::Outcome Framer::parse_from(uint64_t start, ReferenceDriver::Request request, uint64_t reach) {
  const Window& window = block_.window();
  // The same view however much happens to be read, so that the verdict on length is the same too.
  uint64_t limit = start + std::max(reach, block_.max_record_size()) + 3;
  request.offset = start;
  for (;;) {
    uint64_t end = std::min(window.end(), limit);
    request.text = window.view(start, end);
    request.more_follows = end == limit || !window.exhausted();
    ReferenceDriver::Outcome outcome = block_.reference().parse(request);
    if (outcome != ReferenceDriver::Outcome::kNeedMore || end == limit) return outcome;
    block_.read_to(std::min(limit, end + std::max<uint64_t>(end - start, 4 << 10)));
  }
}

ReferenceLexer::Match Framer::match_anything(uint64_t at, uint32_t start_state) {
  const Window& window = block_.window();
  ReferenceLexer& lexer = block_.reference().lexer();
  // Too small a limit on records must not cut the tokens by which their ends are found.
  uint64_t limit = at + std::max(block_.max_record_size(), RunOptions{}.max_record_size);
  for (;;) {
    uint64_t end = std::min(window.end(), limit);
    lexer.set_text(window.view(at, end), at);
    ReferenceLexer::Match match = lexer.longest(start_state, 0);
    if (match.reached_end && end < limit && block_.slide_to(at)) continue;
    if (match.pattern == kNone) match.end = std::min<uint64_t>(1, end - at);
    return match;
  }
}

uint64_t Framer::pass_to_end(uint64_t from) {
  while (block_.slide_to(from)) from = block_.window().end();
  return block_.window().end();
}

}  // namespace shiftwork
