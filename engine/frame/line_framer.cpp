#include "engine/frame/line_framer.h"

#include <algorithm>
#include <utility>

#include "engine/scan/byte_vector.h"

namespace shiftwork {

std::unique_ptr<Framer> make_line_framer(OpenBlock& block) { return std::make_unique<LineFramer>(block); }

uint64_t LineFramer::guess_start(Scanner*) {
  const BlockTask& task = block_.task();
  block_.read_from(task.begin - 1);
  block_.read_to(task.end + overhang());
  uint64_t line_end = block_.window().find('\n', task.begin - 1);
  return line_end < std::min(task.end - 1, block_.window().end()) ? line_end + 1 : kUnlimited;
}

void LineFramer::scan(uint64_t start, Scanner& scanner, Scan& scan) {
  const Window& window = block_.window();
  uint64_t last = std::min(block_.task().end - 1, window.end()), limit = last + block_.max_record_size();
  uint64_t line_end = block_.find_line_end(last, limit);
  if (line_end <= limit) {
    note_length(line_end - last);
    scan.marks = scan_window(scanner, start, std::min(line_end + 1, window.end()), '\n');
  } else {
    scan.marks = scan_window(scanner, start, last, '\n');
  }
  find_lines(start, scan);
}

// The scan takes any CR for a line end, and knows nothing of blank lines and NULs: those go the slow way.
void LineFramer::find_lines(uint64_t start, Scan& scan) const {
  const auto* text = reinterpret_cast<const uint8_t*>(block_.window().at(start));
  const Marks marks = scan.marks;
  uint8_t first_end = block_.tables().scan->first_end_mark;
  uint64_t block_end = block_.task().end - start, max_size = block_.max_record_size();
  for (uint32_t first = 1, group = 0;; group += 64) {
    uint64_t ends = flag_bits_of_64(marks.numbers + group, [&](ByteVector numbers) { return numbers >= first_end; });
    for (; ends != 0; ends &= ends - 1) {
      uint32_t last = group + std::countr_zero(ends);
      if (last < first) continue;
      uint32_t begin = marks.positions[first], end = marks.positions[last];
      if (last == marks.count || begin >= block_end) return;
      Candidate candidate{begin, end + 1, std::exchange(first, last + 1), last};
      if (text[end] != '\n') {
        if (text[end] != '\r' || text[end + 1] != '\n') continue;
        first += first < marks.count && marks.positions[first] == candidate.next;
        ++candidate.next;
      }
      if (marks.numbers[candidate.first_mark] == kBeginMark && end - begin <= max_size &&
          !block_.window().view(start + begin, start + end).starts_with(kUtf8Mark) &&
          !block_.starts_comment(start + begin) &&
          (std::min(text[begin], text[end - 1]) > ' ' ||
           (text[begin] != 0 && text[end - 1] != 0 && !is_blank(block_.window().view(start + begin, start + end))))) {
        scan.candidates.emplace_back() = candidate;
      }
    }
  }
}

uint64_t LineFramer::take(uint64_t start) {
  uint64_t begin = pass_nuls(start), limit = begin + block_.max_record_size() + 1;
  if (std::optional<uint64_t> next = pass_comment(begin)) return *next;
  uint64_t line_end = block_.find_line_end(begin, limit);
  if (line_end > limit) return take_oversize_line(begin);
  uint64_t end = trim_line_end(begin, line_end);
  if (std::string_view line = block_.window().view(begin, end); is_blank(line)) {
    bool is_named = line.find_first_of(block_.tables().framing.named_blanks) != std::string_view::npos;
    if (is_named && block_.reference().accepts(line)) block_.parse_whole(begin, end);
    return after_line(line_end);
  }
  if (end - begin > block_.max_record_size()) return take_oversize_line(begin);
  if (block_.cut_short_at(line_end)) {
    block_.reject_cut_short(begin, end);
  } else {
    parse_between_nuls(begin, end);
  }
  return after_line(line_end);
}

// A log that was cut off in mid-line goes on after a run of NULs. Joined files have a byte-order mark before a line.
void LineFramer::parse_between_nuls(uint64_t begin, uint64_t end) {
  constexpr std::string_view kNulRun("\0\0\0\0", 4);
  while (begin < end && block_.may_accept()) {
    std::string_view rest = block_.window().view(begin, end), record = rest.substr(0, rest.find(kNulRun));
    size_t mark = record.starts_with(kUtf8Mark) ? kUtf8Mark.size() : 0;
    if (!is_blank(record.substr(mark))) block_.parse_whole(begin + mark, trim_line_end(begin, begin + record.size()));
    begin += std::min(rest.find_first_not_of('\0', record.size()), rest.size());
  }
}

uint64_t LineFramer::pass_nuls(uint64_t from) {
  const Window& window = block_.window();
  if (from == window.end()) block_.read_more(from);
  do {
    while (from < window.end() && *window.at(from) == 0) ++from;
  } while (from == window.end() && block_.slide_to(from));
  return from;
}

uint64_t LineFramer::trim_line_end(uint64_t begin, uint64_t end) const {
  std::string_view line = block_.window().view(begin, end);
  return begin + (line.find_last_not_of(std::string_view("\r\0", 2)) + 1);
}

uint64_t LineFramer::pass_line(uint64_t from, uint64_t& line_end) {
  for (uint64_t end = from;; from = line_end) {
    line_end = block_.window().find('\n', from);
    if (uint64_t trimmed = trim_line_end(from, line_end); trimmed > from) end = trimmed;
    if (line_end < block_.window().end() || !block_.slide_to(line_end)) return end;
  }
}

std::optional<uint64_t> LineFramer::pass_comment(uint64_t begin) {
  block_.read_to(begin + block_.context().options.comment.size());
  if (!block_.starts_comment(begin)) return std::nullopt;
  uint64_t line_end = 0;
  pass_line(begin, line_end);
  return after_line(line_end);
}

uint64_t LineFramer::take_oversize_line(uint64_t begin) {
  Reject& reject = block_.reject_oversize(begin);
  uint64_t line_end = 0;
  reject.record_length = pass_line(begin, line_end) - begin;
  reject.text.resize(std::min<uint64_t>(reject.text.size(), reject.record_length));
  return after_line(line_end);
}

}  // namespace shiftwork
