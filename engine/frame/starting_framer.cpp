// Records of one or more lines, of which the first matches a pattern. Blank lines at either end are not part of one.
#include <algorithm>
#include <cstring>
#include <utility>

#include "engine/base/phase_timer.h"
#include "engine/frame/line_framer.h"
#include "engine/frame/line_survey.h"
#include "engine/frame/moved_crs.h"
#include "engine/frame/starting_lines.h"
#include "engine/scan/byte_vector.h"

namespace shiftwork {
namespace {

class StartingFramer final : public LineFramer {
 public:
  explicit StartingFramer(OpenBlock& block) : LineFramer(block), starts_(block.context().input) {}

  uint64_t guess_start(Scanner* scanner) override {
    uint64_t previous = kUnlimited;
    for (uint64_t line = LineFramer::guess_start(scanner); line < block_.task().end;) {
      auto join_state = [&] {
        return previous == kUnlimited ? starts_.join_state_before(line) : join_state_of(previous, line - 1);
      };
      if (starts_record(line, join_state)) return line;
      previous = line;
      line = block_.window().find('\n', line);
      line = line < block_.window().end() ? line + 1 : kUnlimited;
    }
    return kUnlimited;
  }

  // The scan cannot see where a record ends, so for its duration a NUL stands there, and in the gap that follows.
  void scan(uint64_t start, Scanner& scanner, Scan& scan) override {
    PhaseTimer timer(block_.context().phases.scan);
    const Window& window = block_.window();
    crs_.put_back(start, kUnlimited);
    crs_.forget();
    uint64_t stop = list_extents(start);
    bool has_cr = window.view(start, stop).find('\r') != std::string_view::npos;
    if (has_cr) move_inner_crs();
    if (hidden_.size() < stop - start) hidden_.resize(stop - start);
    swap_gaps([](char& text, char& hidden) { hidden = std::exchange(text, 0); });
    scan.marks = scan_window(scanner, start, stop, 0);
    swap_gaps([](char& text, const char& hidden) { text = hidden; });
    find_records(start, has_cr, scan);
  }

  uint64_t take(uint64_t start) override {
    const Window& window = block_.window();
    crs_.put_back(start, start + 1);
    uint64_t begin = pass_nuls(start);
    // A comment ends the record before it. Lines that would have continued that one are this block's too.
    uint32_t join_state = join_state_at(begin);
    if (std::optional<uint64_t> next = pass_comment(begin)) {
      if (*next == kUnlimited || starts_record(*next, [&] { return join_state; })) return *next;
      begin = pass_nuls(*next);
    }
    for (;;) {
      uint64_t limit = begin + block_.max_record_size(), line_end = block_.find_line_end(begin, limit);
      if (line_end > limit || !is_blank(without_mark(window.view(begin, line_end)))) break;
      if (block_.ends_at(line_end)) return kUnlimited;
      if (starts_record(line_end + 1, [&] { return join_state_of(begin, line_end); })) return line_end + 1;
      if (line_end > block_.task().end + overhang()) block_.slide_to(line_end);
      begin = pass_nuls(line_end + 1);
    }
    Lines lines = measure(begin);
    if (lines.oversize) return take_oversize(begin);
    if (block_.cut_short_at(lines.end)) {
      block_.reject_cut_short(begin, lines.end);
    } else {
      parse_pieces(begin, lines.end);
    }
    return block_.ends_at(lines.next) ? kUnlimited : lines.next;
  }

 private:
  static constexpr uint64_t kLongestStart = StartingLines::kLongestStart;

  struct Lines {
    uint64_t end, next;  // of the text, and of the blank lines after it
    bool oversize;
  };
  struct Stretch {
    uint64_t begin, end, next;
  };

  template <class Swap>
  void swap_gaps(Swap swap) {
    const uint64_t begin = block_.window().begin();
    char *text = block_.window().at(begin), *hidden = hidden_.data();
    for (const Stretch record : extents_) {
      if (record.next - record.end == 1) [[likely]] {
        swap(text[record.end - begin], *hidden++);
      } else {
        for (uint64_t at = record.end; at < record.next; ++at) swap(text[at - begin], *hidden++);
      }
    }
  }

  static std::string_view without_mark(std::string_view text) {
    return text.substr(text.starts_with(kUtf8Mark) ? kUtf8Mark.size() : 0);
  }

  uint32_t join_state_of(uint64_t line, uint64_t line_end) const {
    return starts_.join_state(block_.window().view(line, line_end));
  }

  // For a line that the window may pass before its end is found.
  uint32_t join_state_at(uint64_t line) {
    block_.read_to(line + kLongestStart);
    return join_state_of(line, std::min(block_.window().find('\n', line), line + kLongestStart));
  }

  // `join_state` gives that of the line before, and is seldom needed.
  template <class JoinState>
  bool starts_record(uint64_t line, JoinState join_state) {
    const Window& window = block_.window();
    if (line + kLongestStart > window.end()) block_.read_to(line + 2 * kLongestStart);
    uint64_t begin = line;
    for (uint64_t limit = line + block_.max_record_size(); begin < window.end() && *window.at(begin) == 0;) {
      if (++begin > limit) return false;
      if (begin + kLongestStart > window.end()) block_.read_more(begin);
    }
    if (block_.starts_comment(begin)) return true;
    std::string_view text = window.view(begin, window.end());
    return starts_.matches_start(text) &&
           !(begin == line && starts_.may_be_joined(text) && starts_.is_joined(join_state(), text));
  }

  // Returns where the last ends.
  uint64_t list_extents(uint64_t start) {
    extents_.clear();
    uint64_t stop = list_surveyed_extents(start);
    while (stop < std::min(block_.task().end, block_.window().end())) {
      Lines lines = measure(stop);
      if (lines.oversize) break;
      extents_.push_back({stop, lines.end, lines.next});
      stop = lines.next;
    }
    return stop;
  }

  // What measure() would give, for all but the block's last records. Returns where the next starts.
  uint64_t list_surveyed_extents(uint64_t start) {
    // Less does not repay the survey's tables.
    constexpr uint64_t kShortestSurveyed = 2 << 10;
    const uint64_t stop = std::min(block_.task().end, block_.window().end());
    if (stop < start + kShortestSurveyed) return start;
    LineSurvey& survey = survey_ ? *survey_ : survey_.emplace(block_.context(), starts_);
    survey.look_at(block_.window().view(start, stop));
    uint64_t begin = start, end = start, line = start;
    for (size_t i = 0; i + 1 < survey.size(); ++i) {
      const uint64_t next = start + survey.after(i);
      if (next - begin > block_.max_record_size()) break;
      end = end_of_text(line, next - 1, end);
      const LineSurvey::Verdict verdict = survey.starts_record(i + 1);
      if (verdict == LineSurvey::kYes ||
          (verdict == LineSurvey::kUnsure && starts_record(next, [&] { return join_state_of(line, next - 1); }))) {
        extents_.emplace_back() = {begin, end, next};
        begin = end = next;
      }
      line = next;
    }
    return begin;
  }

  // Of a record whose text reached to `end` before this line.
  [[gnu::always_inline]] uint64_t end_of_text(uint64_t line, uint64_t line_end, uint64_t end) const {
    const Window& window = block_.window();
    if (line_end > line && static_cast<int8_t>(*window.at(line_end - 1)) > ' ') return line_end;
    return is_blank(without_mark(window.view(line, line_end))) ? end : trim_line_end(line, line_end);
  }

  Lines measure(uint64_t begin) {
    const Window& window = block_.window();
    uint64_t limit = begin + block_.max_record_size() + 1, end = begin;
    for (uint64_t line = begin;;) {
      const void* found = std::memchr(window.at(line), '\n', window.end() - line);
      uint64_t line_end = found != nullptr ? line + (static_cast<const char*>(found) - window.at(line))
                                           : block_.find_line_end(line, limit);
      if (line_end > limit) return {0, 0, true};
      end = end_of_text(line, line_end, end);
      uint64_t next = std::min(line_end + 1, window.end());
      if (block_.ends_at(next) || starts_record(next, [&] { return join_state_of(line, line_end); })) {
        return {end, next, end - begin > block_.max_record_size()};
      }
      line = next;
    }
  }

  void move_inner_crs() {
    for (Stretch& record : extents_) {
      std::string_view text = block_.window().view(record.begin, record.end);
      // The slow path may take the others in several goes.
      if (text.find('\r') != std::string_view::npos && static_cast<int8_t>(text[0]) > ' ' &&
          !block_.starts_comment(record.begin)) {
        record.end = crs_.move(record.begin, record.end);
      }
    }
  }

  void find_records(uint64_t start, bool has_cr, Scan& scan) const {
    const Marks marks = scan.marks;
    uint8_t first_end = block_.tables().scan->first_end_mark;
    auto ends_from = [&](uint32_t group) {
      return flag_bits_of_64(marks.numbers + group, [&](ByteVector numbers) { return numbers >= first_end; });
    };
    // The ends are listed on their own, so that no record's search waits for the one before it.
    uint32_t first = 1, last = 0, group = 0;
    uint64_t ends = ends_from(0) & ~uint64_t{1};
    for (const Stretch& record : extents_) {
      do {
        while (ends == 0) ends = ends_from(group += 64);
        first = last + 1;
        last = group + std::countr_zero(ends);
        ends &= ends - 1;
        if (last == marks.count) return;
      } while (start + marks.positions[last] < record.begin);
      while (start + marks.positions[first] < record.begin) ++first;
      std::string_view text = block_.window().view(record.begin, record.end);
      if (marks.numbers[first] == kBeginMark && start + marks.positions[last] == record.end && !text.empty() &&
          !block_.starts_comment(record.begin) &&
          (static_cast<int8_t>(text[0]) > ' ' ||
           !(text.starts_with(kUtf8Mark) || is_blank(text.substr(0, text.find('\n'))))) &&
          !(has_cr && text.find('\r') != std::string_view::npos)) {
        scan.candidates.emplace_back() = {marks.positions[first], static_cast<uint32_t>(record.next - start), first,
                                          last};
      }
    }
  }

  bool starts_with_ignored_line(std::string_view text) {
    const std::optional<LinePattern>& ignore = block_.tables().framing.lines.ignore;
    return ignore && text.find('\n') != std::string_view::npos && ignore->matches_start_of(text) &&
           !block_.reference().accepts(text);
  }

  // A log that was cut off in mid-line goes on after a run of NULs.
  void parse_pieces(uint64_t begin, uint64_t end) {
    constexpr std::string_view kNulRun("\0\0\0\0", 4);
    while (begin < end && block_.may_accept()) {
      std::string_view rest = block_.window().view(begin, end), piece = rest.substr(0, rest.find(kNulRun));
      std::string_view text = without_mark(piece);
      uint64_t from = begin + (piece.size() - text.size());
      text = text.substr(0, text.find_last_not_of("\r\n") + 1);
      // %ignore is said of lines, so those that continue such a line are judged on their own.
      while (starts_with_ignored_line(text)) {
        size_t size = text.find_first_not_of("\r\n", text.find('\n'));
        text.remove_prefix(size);
        from += size;
      }
      if (text.find("\r\n") != std::string_view::npos) {
        parse_without_crs(from, from + text.size());
      } else if (!is_blank(text)) {
        block_.parse_whole(from, from + text.size());
      }
      begin += std::min(rest.find_first_not_of('\0', piece.size()), rest.size());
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
    std::optional<Fault> fault = block_.read_record(begin, {copy, size});
    if (!fault || block_.ignores({copy, size})) return;
    fault->at += std::prev(std::upper_bound(dropped.begin(), dropped.end(), std::pair(fault->at, SIZE_MAX)))->second;
    block_.reject(begin, end, std::move(*fault));
  }

  uint64_t take_oversize(uint64_t begin) {
    Reject& reject = block_.reject_oversize(begin);
    for (uint64_t line = begin, line_end = 0;; line = line_end + 1) {
      uint32_t join_state = join_state_at(line);
      if (uint64_t end = pass_line(line, line_end); end > line) reject.record_length = end - begin;
      bool is_last = block_.ends_at(line_end);
      if (!is_last && line_end + 2 * kLongestStart > block_.window().end()) block_.slide_to(line_end);
      if (!is_last && !starts_record(line_end + 1, [&] { return join_state; })) continue;
      reject.text.resize(std::min<uint64_t>(reject.text.size(), reject.record_length));
      return after_line(line_end);
    }
  }

  StartingLines starts_;
  MovedCrs crs_{block_.window()};
  std::optional<LineSurvey> survey_;
  std::vector<Stretch> extents_;
  std::string hidden_;
};

}  // namespace

std::unique_ptr<Framer> make_starting_framer(OpenBlock& block) { return std::make_unique<StartingFramer>(block); }

}  // namespace shiftwork
