// Records of one or more lines, of which the first matches a pattern. Blank lines at either end are not part of one.
#include <algorithm>
#include <cstring>
#include <utility>

#include "engine/base/phase_timer.h"
#include "engine/frame/line_framer.h"
#include "engine/scan/byte_vector.h"

namespace shiftwork {
namespace {

class StartingFramer final : public LineFramer {
 public:
  explicit StartingFramer(OpenBlock& block) : LineFramer(block), lexer_(*block.tables().lexer) {}

  uint64_t guess_start(Scanner* scanner) override {
    for (uint64_t line = LineFramer::guess_start(scanner); line < block_.task().end;) {
      if (starts_record(line)) return line;
      line = block_.window().find('\n', line);
      line = line < block_.window().end() ? line + 1 : kUnlimited;
    }
    return kUnlimited;
  }

  // The scan cannot see where a record ends, so for its duration a NUL stands there, and in the gap that follows.
  void scan(uint64_t start, Scanner& scanner, Scan& scan) override {
    PhaseTimer timer(block_.context().phases.scan);
    const Window& window = block_.window();
    extents_.clear();
    uint64_t stop = start;
    while (stop < std::min(block_.task().end, window.end())) {
      Lines lines = measure(stop);
      if (lines.oversize) break;
      extents_.push_back({stop, lines.end, lines.next});
      stop = lines.next;
    }
    hidden_.clear();
    for (const Stretch& record : extents_) {
      hidden_.append(window.view(record.end, record.next));
      std::memset(window.at(record.end), 0, record.next - record.end);
    }
    scan.marks = scan_window(scanner, start, stop, 0);
    const char* hidden = hidden_.data();
    for (const Stretch& record : extents_) {
      std::memcpy(window.at(record.end), hidden, record.next - record.end);
      hidden += record.next - record.end;
    }
    find_records(start, scan);
  }

  uint64_t take(uint64_t start) override {
    const Window& window = block_.window();
    uint64_t begin = pass_nuls(start);
    // A comment ends the record before it. Lines that would have continued that one are this block's too.
    if (std::optional<uint64_t> next = pass_comment(begin)) {
      if (*next == kUnlimited || starts_record(*next)) return *next;
      begin = pass_nuls(*next);
    }
    for (;;) {
      uint64_t limit = begin + block_.max_record_size(), line_end = block_.find_line_end(begin, limit);
      if (line_end > limit || !is_blank(window.view(begin, line_end))) break;
      if (block_.ends_at(line_end)) return kUnlimited;
      if (starts_record(line_end + 1)) return line_end + 1;
      if (line_end > block_.task().end + overhang()) block_.slide_to(line_end);
      begin = pass_nuls(line_end + 1);
    }
    Lines lines = measure(begin);
    if (lines.oversize) return take_oversize(begin);
    if (block_.cut_short_at(lines.end)) {
      block_.reject_cut_short(begin, lines.end);
    } else if (window.view(begin, lines.end).find("\r\n") == std::string_view::npos) {
      block_.parse_whole(begin, lines.end);
    } else {
      parse_without_crs(begin, lines.end);
    }
    return block_.ends_at(lines.next) ? kUnlimited : lines.next;
  }

 private:
  // The pattern sees no more of a line than this, so that any block can tell whether it starts a record.
  static constexpr uint64_t kLongestStart = 4 << 10;

  struct Lines {
    uint64_t end, next;  // of the text, and of the blank lines after it
    bool oversize;
  };
  struct Stretch {
    uint64_t begin, end, next;
  };

  bool starts_record(uint64_t line) {
    const Window& window = block_.window();
    block_.read_to(line + kLongestStart);
    for (uint64_t limit = line + block_.max_record_size(); line < window.end() && *window.at(line) == 0;) {
      if (++line > limit) return false;
      if (line + kLongestStart > window.end()) block_.read_more(line);
    }
    if (block_.starts_comment(line)) return true;
    const auto* text = reinterpret_cast<const uint8_t*>(window.at(line));
    size_t size = std::min(kLongestStart, window.end() - line);
    uint32_t state = block_.tables().framing.start_pattern;
    for (size_t i = 0; state != LexerTable::kDead && lexer_.accepts[2 * state] == kNone; ++i) {
      if (i == kLongestStart) return false;
      bool at_end = i == size || text[i] == '\n' || (text[i] == '\r' && (i + 1 == size || text[i + 1] == '\n'));
      if (at_end) return i != 0 && lexer_.accepts[2 * lexer_.step(state, '\n')] != kNone;
      state = lexer_.step(state, text[i]);
    }
    return state != LexerTable::kDead && size != 0;
  }

  Lines measure(uint64_t begin) {
    const Window& window = block_.window();
    uint64_t limit = begin + block_.max_record_size() + 1, end = begin;
    for (uint64_t line = begin;;) {
      uint64_t line_end = block_.find_line_end(line, limit);
      if (line_end > limit) return {0, 0, true};
      if (!is_blank(window.view(line, line_end))) end = trim_line_end(line, line_end);
      line = std::min(line_end + 1, window.end());
      if (block_.ends_at(line) || starts_record(line)) return {end, line, end - begin > block_.max_record_size()};
    }
  }

  void find_records(uint64_t start, Scan& scan) const {
    const Marks& marks = scan.marks;
    uint8_t first_end = block_.tables().scan->first_end_mark;
    uint32_t first = 1;
    for (const Stretch& record : extents_) {
      while (first < marks.count && start + marks.positions[first] < record.begin) ++first;
      auto last = static_cast<uint32_t>(find_at_least(marks.numbers + first, first_end) - marks.numbers);
      if (last == marks.count) return;
      std::string_view text = block_.window().view(record.begin, record.end);
      if (marks.numbers[first] == kBeginMark && start + marks.positions[last] == record.end &&
          !block_.starts_comment(record.begin) && !is_blank(text.substr(0, text.find('\n'))) &&
          text.find('\r') == std::string_view::npos) {
        scan.candidates.push_back({marks.positions[first], static_cast<uint32_t>(record.next - start), first, last});
      }
      first = last;
    }
  }

  // CRs before an LF belong to the line end, inside a record too.
  void parse_without_crs(uint64_t begin, uint64_t end) {
    std::string_view text = block_.window().view(begin, end);
    char* copy = block_.queue().arena().make<char>(text.size() + kPadding);
    std::vector<std::pair<size_t, size_t>> dropped{{0, 0}};  // from a place in the copy on, how many are missing
    size_t size = 0;
    for (size_t at = 0; at < text.size(); ++at) {
      if (text[at] == '\n') {
        while (size != 0 && copy[size - 1] == '\r') --size;
        dropped.emplace_back(size + 1, at - size);
      }
      copy[size++] = text[at];
    }
    std::memset(copy + size, 0, kPadding);
    ReferenceDriver& reference = block_.reference();
    std::optional<Fault> fault =
        reference.accepts({copy, size}) ? block_.accept_parsed(begin, copy) : reference.fault();
    if (!fault) return;
    fault->at += std::prev(std::upper_bound(dropped.begin(), dropped.end(), std::pair(fault->at, SIZE_MAX)))->second;
    block_.reject(begin, end, std::move(*fault));
  }

  uint64_t take_oversize(uint64_t begin) {
    Reject& reject = block_.reject_oversize(begin);
    for (uint64_t line = begin, line_end = 0;; line = line_end + 1) {
      if (uint64_t end = pass_line(line, line_end); end > line) reject.record_length = end - begin;
      bool is_last = block_.ends_at(line_end);
      if (!is_last && line_end + 2 * kLongestStart > block_.window().end()) block_.slide_to(line_end);
      if (!is_last && !starts_record(line_end + 1)) continue;
      reject.text.resize(std::min<uint64_t>(reject.text.size(), reject.record_length));
      return after_line(line_end);
    }
  }

  const LexerTable& lexer_;
  std::vector<Stretch> extents_;
  std::string hidden_;
};

}  // namespace

std::unique_ptr<Framer> make_starting_framer(OpenBlock& block) { return std::make_unique<StartingFramer>(block); }

}  // namespace shiftwork
