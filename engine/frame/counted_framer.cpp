// Records of a fixed number of lines. Blank lines between records are passed over, and those inside one count.
//
// Counting alone would turn one missing line into errors up to the end of the input. So a bad record reaches to the
// nearby line from which records parse again. A block guesses its start in the same way.
#include <algorithm>
#include <utility>

#include "engine/base/phase_timer.h"
#include "engine/frame/line_framer.h"
#include "engine/scan/byte_vector.h"

namespace shiftwork {
namespace {

class CountedFramer final : public LineFramer {
 public:
  explicit CountedFramer(OpenBlock& block) : LineFramer(block), count_(block.tables().framing.line_count) {}

  uint64_t guess_start(Scanner* scanner) override {
    uint64_t first = LineFramer::guess_start(scanner);
    if (first == kUnlimited) return first;
    uint64_t start = find_sound_line(first, 0, count_).value_or(first);
    return start < block_.task().end ? start : kUnlimited;
  }

  // The scan cannot count lines, so for its duration NULs stand for the line end after each record.
  void scan(uint64_t start, Scanner& scanner, Scan& scan) override {
    PhaseTimer timer(block_.context().phases.scan);
    const Window& window = block_.window();
    records_.clear();
    uint64_t stop = start;
    while (stop < std::min(block_.task().end, window.end())) {
      Group record = measure(stop, count_);
      if (static_cast<uint8_t>(*window.at(stop)) <= ' ' || block_.starts_comment(stop)) record = measure_odd(stop);
      if (record.oversize || record.next == record.end) break;
      stop = records_.emplace_back(record).next;
    }
    hidden_.clear();
    for (const Group& record : records_) {
      for (uint64_t at = record.end; at < record.next; ++at) hidden_ += std::exchange(*window.at(at), 0);
    }
    scan.marks = scan_window(scanner, start, stop, 0);
    const char* hidden = hidden_.data();
    for (const Group& record : records_) {
      for (uint64_t at = record.end; at < record.next; ++at) *window.at(at) = *hidden++;
    }
    list_candidates(start, scan);
  }

  uint64_t take(uint64_t start) override {
    if (std::optional<uint64_t> next = pass_comment(start)) return *next;
    Group first = measure(start, 1);
    if (!first.oversize && is_gap(first)) return after(first);
    Group record = measure(start, count_);
    if (record.oversize) return take_oversize(start);
    if (block_.cut_short_at(record.end)) {
      block_.reject_cut_short(start, record.end);
      return kUnlimited;
    }
    if (record.lines == count_ && parses(record)) {
      std::optional<Fault> fault = block_.accept_parsed(start, block_.window().at(start));
      if (fault) block_.reject(start, record.end, std::move(*fault));
      return after(record);
    }
    return take_bad(record);
  }

 private:
  struct Group {
    uint64_t begin, end, next;  // `end` is before the last line end
    uint32_t lines;
    bool oversize;
  };

  // Fewer lines only at the end of the input.
  Group measure(uint64_t begin, uint32_t count) {
    Group group{begin, begin, begin, 0, false};
    uint64_t limit = begin + block_.max_record_size() + 1;
    while (group.lines < count) {
      uint64_t line_end = block_.find_line_end(group.next, limit);
      if (line_end > limit) return {begin, begin, begin, 0, true};
      if (block_.ends_at(group.next)) break;
      group.end = trim_line_end(group.next, line_end);
      group.next = std::min(line_end + 1, block_.window().end());
      ++group.lines;
    }
    group.oversize = group.end - begin > block_.max_record_size();
    return group;
  }

  // A gap is hidden whole from the scan.
  Group measure_odd(uint64_t begin) {
    Group line = measure(begin, 1);
    return is_gap(line) ? Group{begin, begin, line.next, 0, line.oversize} : measure(begin, count_);
  }

  bool is_gap(const Group& line) const {
    return is_blank(block_.window().view(line.begin, line.end)) || block_.starts_comment(line.begin);
  }
  uint64_t after(const Group& group) const { return block_.ends_at(group.next) ? kUnlimited : group.next; }
  bool parses(const Group& group) { return block_.reference().accepts(block_.window().view(group.begin, group.end)); }

  // Whether the next two records from `line` on parse, as far as there are any.
  bool is_sound(uint64_t line) {
    for (uint32_t records = 0, gaps = 0; records < 2 && gaps <= count_;) {
      Group record = measure_odd(line);
      if (record.oversize) return false;
      if (record.next == line) return true;
      if (record.lines != 0 && (record.lines != count_ || !parses(record))) return false;
      ++(record.lines != 0 ? records : gaps);
      line = record.next;
    }
    return true;
  }

  // The first sound line among those from `least` to `most` lines after `line`.
  std::optional<uint64_t> find_sound_line(uint64_t line, uint32_t least, uint32_t most) {
    for (uint32_t passed = 0; passed <= most; ++passed) {
      if (passed >= least && is_sound(line)) return line;
      Group one = measure(line, 1);
      if (one.oversize) break;
      line = one.next;
    }
    return std::nullopt;
  }

  uint64_t take_bad(Group record) {
    bool is_short = record.lines < count_;
    Fault fault = !parses(record) ? block_.reference().fault()
                                  : Fault{record.end - record.begin, "the input ends inside a record"};
    std::optional<uint64_t> next;
    if (!is_short && !parses(measure(record.next, count_))) next = find_sound_line(record.begin, 1, 2 * count_ - 1);
    if (next && *next != record.next) {
      uint64_t last = *next - (*block_.window().at(*next - 1) == '\n');
      record = {record.begin, trim_line_end(record.begin, last), *next};
      fault.at = std::min<size_t>(fault.at, record.end - record.begin);
    }
    block_.reject(record.begin, record.end, std::move(fault));
    return after(record);
  }

  uint64_t take_oversize(uint64_t begin) {
    Reject& reject = block_.reject_oversize(begin);
    uint64_t next = begin;
    for (uint32_t line = 0; line < count_ && next != kUnlimited; ++line) {
      uint64_t line_end = 0;
      reject.record_length = pass_line(next, line_end) - begin;
      next = after_line(line_end);
    }
    reject.text.resize(std::min<uint64_t>(reject.text.size(), reject.record_length));
    return next;
  }

  void list_candidates(uint64_t start, Scan& scan) const {
    const Marks& marks = scan.marks;
    uint32_t first = 1;
    for (const Group& record : records_) {
      if (record.lines != count_) continue;
      while (first < marks.count && start + marks.positions[first] < record.begin) ++first;
      const uint8_t* end = find_at_least(marks.numbers + first, block_.tables().scan->first_end_mark);
      auto last = static_cast<uint32_t>(end - marks.numbers);
      if (last == marks.count) return;
      if (marks.numbers[first] == kBeginMark && start + marks.positions[first] == record.begin &&
          start + marks.positions[last] == record.end) {
        scan.candidates.push_back({marks.positions[first], static_cast<uint32_t>(record.next - start), first, last});
      }
      first = last;
    }
  }

  uint32_t count_;
  std::vector<Group> records_;
  std::string hidden_;
};

}  // namespace

std::unique_ptr<Framer> make_counted_framer(OpenBlock& block) { return std::make_unique<CountedFramer>(block); }

}  // namespace shiftwork
