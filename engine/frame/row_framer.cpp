// Lines whose tokens may hold line breaks. A bad row costs its first line only, and parsing resumes at the next.
#include <algorithm>

#include "engine/frame/line_framer.h"

namespace shiftwork {
namespace {

class RowFramer final : public LineFramer {
 public:
  // Without a bound on a row of several lines, each line of a file could start one that runs to the file's end.
  explicit RowFramer(OpenBlock& block) : LineFramer(block) {
    size_t columns = block.context().input.columns.size();
    if (columns != 0) max_spanning_tokens_ = static_cast<uint32_t>(4 * (columns + 1));
  }

  uint64_t guess_start(Scanner* scanner) override {
    return scanner == nullptr ? LineFramer::guess_start(scanner) : guess_by_lookback(block_.tables().scan->guess);
  }

  void scan(uint64_t start, Scanner& scanner, Scan& scan) override {
    scan.marks = scan_window(scanner, start, std::min(block_.task().end + overhang(), block_.window().end()), '\n');
    find_lines(start, scan, max_spanning_tokens_);
  }

  uint64_t take(uint64_t start) override {
    const Window& window = block_.window();
    uint64_t begin = pass_nuls(start), limit = begin + block_.max_record_size() + 1;
    if (std::optional<uint64_t> next = pass_comment(begin)) return *next;
    uint64_t line_end = block_.find_line_end(begin, limit);
    if (line_end > limit) return take_oversize_line(begin);
    if (is_blank(window.view(begin, line_end), true)) return after_line(line_end);
    uint64_t first_line_end = trim_line_end(begin, line_end);
    if (first_line_end - begin > block_.max_record_size()) return take_oversize_line(begin);

    uint64_t row_end = line_end;
    std::optional<Fault> fault = parse_row(begin, row_end);
    if (!fault) return after_line(row_end);
    if (row_end > line_end || begin + fault->at > line_end) {
      fault->message += " (the row that starts here goes on beyond this line, which alone is rejected)";
    }
    fault->at = std::min<uint64_t>(fault->at, first_line_end - begin);
    block_.reject(begin, first_line_end, std::move(*fault));
    return after_line(line_end);
  }

 private:
  std::optional<Fault> parse_row(uint64_t begin, uint64_t& line_end) {
    using Outcome = ReferenceDriver::Outcome;
    const ReferenceDriver& reference = block_.reference();
    Outcome outcome =
        parse_from(begin, {.stop = ReferenceDriver::Stop::kLineEnd, .max_spanning_tokens = max_spanning_tokens_});
    if (outcome == Outcome::kNeedMore ||
        (outcome == Outcome::kAccepted && reference.end() > block_.max_record_size())) {
      return Fault{0, "the row that starts here goes on beyond --max-record-size; is a quote left open?"};
    }
    if (outcome != Outcome::kAccepted) return reference.fault();
    note_length(reference.end());
    line_end = block_.window().find('\n', begin + reference.end());
    if (block_.cut_short_at(line_end)) return Fault{reference.end(), "the row is cut short where the input is damaged"};
    return block_.accept_parsed(begin, block_.window().original(begin));
  }

  uint32_t max_spanning_tokens_ = UINT32_MAX;
};

}  // namespace

std::unique_ptr<Framer> make_row_framer(OpenBlock& block) { return std::make_unique<RowFramer>(block); }

}  // namespace shiftwork
