#include "engine/match/line_scan.h"

#include "engine/base/phase_timer.h"
#include "engine/scan/byte_vector.h"
#include "engine/value/pcre_pattern.h"
#include "engine/value/spelling.h"

namespace shiftwork {

LineScan::LineScan(OpenBlock& block, const ScanTable& table, bool of_grammar, Kernel kernel)
    : block_(block), table_(table), of_grammar_(of_grammar), scanner_(table, kernel, block.context().options.memory) {}

void LineScan::scan_from(uint64_t start) {
  PhaseTimer timer(block_.context().phases.scan);
  const Window& window = block_.window();
  bool is_last = block_.ends_at(end_);
  if (is_last) *window.at(end_) = '\n';
  marks_ = scanner_.scan(window.at(start), end_ - start + is_last, table_.start);
  needs_utf8_check_ = !of_grammar_ && !is_all_ascii(window.view(start, end_));
  start_ = start;
  next_mark_ = 1;
}

std::optional<LineScan::Line> LineScan::line_at(uint64_t begin, std::string_view text) {
  if (begin + text.size() > end_) return std::nullopt;
  if (start_ == kUnlimited) scan_from(begin);
  if (block_.window().begin() > start_) return std::nullopt;
  auto offset = static_cast<uint32_t>(begin - start_);
  uint32_t first = next_mark_;
  while (first < marks_.count && marks_.positions[first] < offset) ++first;
  auto last = static_cast<uint32_t>(find_at_least(marks_.numbers + first, table_.first_end_mark) - marks_.numbers);
  next_mark_ = first;
  if (last == marks_.count || marks_.positions[last] != offset + text.size()) return std::nullopt;
  next_mark_ = last + 1;
  if (of_grammar_) {
    if (marks_.numbers[first] != kBeginMark || marks_.positions[first] != offset) return std::nullopt;
    ++first;
  } else if ((offset != 0 && text.data()[-1] != '\n') || (needs_utf8_check_ && !is_utf8(text))) {
    return std::nullopt;
  }
  return Line{{marks_.numbers + first, last + 1 - first}, text.data() - offset, marks_.positions + first - 1};
}

}  // namespace shiftwork
