// Lines whose tokens may hold line breaks. No record may be made from the inside of another, so a bad row is one
// reject with all its lines. Only a token that does not end properly, as after a stray quote, is not believed: the
// reject then ends with the line in which that token starts. So each token is read twice at most.
#include <fmt/format.h>

#include <algorithm>

#include "engine/frame/line_framer.h"

namespace shiftwork {
namespace {

class RowFramer final : public LineFramer {
 public:
  explicit RowFramer(OpenBlock& block)
      : LineFramer(block), reach_(std::max(block.max_record_size(), RunOptions{}.max_record_size)) {
    for (const Conversion& conversion : block.tables().values.conversions) {
      if (conversion.quote != 0 && block.tables().values.columns) quote_ = static_cast<char>(conversion.quote);
    }
  }

  uint64_t guess_start(Scanner* scanner) override {
    return scanner == nullptr ? LineFramer::guess_start(scanner) : guess_by_lookback(block_.tables().scan->guess);
  }

  void scan(uint64_t start, Scanner& scanner, Scan& scan) override {
    scan.marks = scan_window(scanner, start, std::min(block_.task().end + overhang(), block_.window().end()), '\n');
    find_lines(start, scan);
  }

  uint64_t take(uint64_t start) override {
    using Outcome = ReferenceDriver::Outcome;
    const Window& window = block_.window();
    const ReferenceDriver& reference = block_.reference();
    uint64_t begin = pass_nuls(start), limit = begin + reach_ + 1;
    if (std::optional<uint64_t> next = pass_comment(begin)) return *next;
    uint64_t line_end = block_.find_line_end(begin, limit);
    if (line_end > limit) return take_oversize_line(begin);
    if (is_blank(window.view(begin, line_end), true)) return pass_blank_line(line_end);

    Outcome outcome = parse_from(begin, {.stop = ReferenceDriver::Stop::kLineEnd}, reach_);
    if (outcome != Outcome::kAccepted) return reject_unparsed(begin, outcome == Outcome::kNeedMore);
    uint64_t end = begin + reference.end();
    line_end = window.find('\n', end);
    std::optional<Fault> fault = accept_row(begin, line_end);
    return fault ? reject_through(begin, end, std::move(*fault)) : after_line(line_end);
  }

 private:
  // With one column, it may have been meant as an empty cell. One at the very end is only untidy.
  uint64_t pass_blank_line(uint64_t line_end) {
    if (block_.context().input.columns.size() == 1) {
      block_.read_to(line_end + 2);
      if (!block_.ends_at(line_end + 1))
        block_.doubt("in a file of one column, blank lines were skipped, for an empty cell is written \"\"");
    }
    return after_line(line_end);
  }

  std::optional<Fault> accept_row(uint64_t begin, uint64_t line_end) {
    size_t length = block_.reference().end();
    if (length > block_.max_record_size()) {
      return Fault{0, fmt::format("the record is longer than --max-record-size, {} bytes", block_.max_record_size())};
    }
    note_length(length);
    if (block_.cut_short_at(line_end)) return Fault{length, "the row is cut short where the input is damaged"};
    std::optional<Fault> fault = block_.accept_parsed(begin, block_.window().original(begin));
    size_t cells = block_.shapes().cell_count(), columns = block_.context().input.columns.size();
    if (fault && block_.context().input.closing_delimiter != 0 && cells == columns + 1 &&
        !ends_in_delimiter(begin, length)) {
      fault->message = fmt::format("the row has {} fields where {} are expected", cells, columns);
    }
    return fault;
  }

  bool ends_in_delimiter(uint64_t begin, size_t length) const {
    return block_.window().view(begin, begin + length).ends_with(block_.context().input.closing_delimiter);
  }

  uint64_t reject_unparsed(uint64_t begin, bool is_endless) {
    const ReferenceDriver& reference = block_.reference();
    std::span<const Token> tokens = reference.derivation().tokens;
    std::span<const uint32_t> positions = reference.positions();
    Fault fault = reference.fault();
    size_t last = tokens.empty() ? 0 : positions[tokens.back().begin],
           after = tokens.empty() ? 0 : positions[tokens.back().end];
    std::string_view text = block_.window().view(begin, block_.window().end());
    size_t opening = text.substr(0, after + 1).find(quote_, last);
    if (is_endless) {
      fault = {last, "the row goes on beyond --max-record-size; is a quote left open?"};
    } else if (quote_ != 0 && opening != std::string_view::npos && !fault.expected.empty()) {
      fault = {opening,
               "the quote that opens this cell is not closed just before a delimiter or a line's end; see --escape and "
               "--quote none"};
    } else if (text.substr(last, fault.at - std::min(fault.at, last)).find('\n') != std::string_view::npos) {
      fault.message += " (the row goes on beyond this line, but is rejected only this far)";
    }
    return reject_through(begin, begin + last, std::move(fault));
  }

  // Rejects from `begin` to the end of the line that holds `last`, and returns where the next row starts.
  uint64_t reject_through(uint64_t begin, uint64_t last, Fault fault) {
    uint64_t limit = last + reach_, line_end = block_.find_line_end(last, limit);
    uint64_t end = line_end > limit ? limit : trim_line_end(begin, line_end);
    fault.at = std::min<uint64_t>(fault.at, end - begin);
    Reject& reject = block_.reject(begin, end, std::move(fault));
    if (line_end > limit) reject.record_length = pass_line(last, line_end) - begin;
    return after_line(line_end);
  }

  uint64_t reach_;  // too small a limit on records must not hide where they end
  char quote_ = 0;
};

}  // namespace

std::unique_ptr<Framer> make_row_framer(OpenBlock& block) { return std::make_unique<RowFramer>(block); }

}  // namespace shiftwork
