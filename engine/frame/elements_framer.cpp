// A file that is one list gives a record per element; any other file is one record.
#include <algorithm>
#include <array>

#include "engine/base/phase_timer.h"
#include "engine/frame/file_framer.h"

namespace shiftwork {
namespace {

class ElementsFramer final : public FileFramer {
 public:
  explicit ElementsFramer(OpenBlock& block) : FileFramer(block), framing_(block.tables().framing) {
    if (!block.tables().scan) return;
    const ScanTable& table = *block.tables().scan;
    for (size_t number = kFirstTokenMark; number < table.first_end_mark; ++number) {
      const Mark& mark = table.marks[number];
      bool is_token = mark.plain() && mark.pattern < framing_.nesting.size();
      roles_[number] = {is_token ? framing_.nesting[mark.pattern] : int8_t{0},
                        is_token && mark.pattern == framing_.separator, mark.plain()};
    }
  }

  // The list's own separators are the least deeply nested ones of any stretch that holds more than one element.
  uint64_t guess_start(Scanner* scanner) override {
    if (scanner == nullptr) throw OpenBlock::NeedsOrder{};
    const BlockTask& task = block_.task();
    uint64_t from = task.begin - std::min(task.begin - block_.context().input.first_offset, kLookback / 4);
    block_.read_from(from);
    block_.read_to(task.end + overhang());
    PhaseTimer timer(block_.context().phases.scan);
    uint64_t reach = has_seen_elements_ ? 4 * overhang() + kShortestGuess : task.end - from + overhang();
    Marks marks = scanner->scan(block_.window().at(from), std::min(reach, block_.window().end() - from),
                                block_.tables().scan->guess);
    uint64_t best = kUnlimited;
    int64_t depth = 0, least = INT64_MAX;
    for (uint32_t i = 1; i < marks.count; ++i) {
      Role role = roles_[marks.numbers[i]];
      depth += role.nesting;
      if (!role.separates || depth >= least || from + marks.positions[i] < task.begin) continue;
      least = depth;
      best = from + marks.positions[i];
    }
    return best < task.end ? best : kUnlimited;
  }

  void scan(uint64_t start, Scanner& scanner, Scan& scan) override {
    if (is_file_start(start)) {
      if (!list_start(start)) FileFramer::scan(start, scanner, scan);
      return;
    }
    scan.marks = scan_window(scanner, start, std::min(block_.task().end + overhang(), block_.window().end()), 0);
    const Marks& marks = scan.marks;
    int64_t depth = 0;
    bool plain = true;
    for (uint32_t first = 0, i = 1; i < marks.count && depth >= 0; ++i) {
      Role role = roles_[marks.numbers[i]];
      depth += role.nesting;
      plain &= role.plain;
      if ((depth | !role.separates) != 0) continue;
      uint32_t begin = marks.positions[first], next = marks.positions[i];
      if (plain && next - begin <= block_.max_record_size()) scan.candidates.push_back({begin, next, first, i - 1});
      note_element(next - begin);
      if (start + next >= block_.task().end) return;
      first = i;
      plain = true;
    }
  }

  uint64_t take(uint64_t start) override {
    if (!is_file_start(start)) return take_element(start);
    std::optional<uint64_t> first = list_start(start);
    if (!first) return FileFramer::take(start);
    ReferenceLexer::Match next = next_token(*first, false);
    return next.pattern == framing_.close ? take_tail(next.end) : *first;
  }

 private:
  static constexpr uint64_t kShortestGuess = 16 << 10;

  struct Role {
    int8_t nesting = 0;
    bool separates = false, plain = false;
  };

  bool is_file_start(uint64_t offset) const { return offset == block_.context().input.first_offset; }
  void note_element(uint64_t length) {
    note_length(length);
    has_seen_elements_ = true;
  }

  // The first token from `at` on, with the offset of its end; or kNone, with the offset at which nothing matches.
  ReferenceLexer::Match next_token(uint64_t at, bool may_slide) {
    const Window& window = block_.window();
    ReferenceLexer& lexer = block_.reference().lexer();
    for (uint64_t limit = at + block_.max_record_size() + kShortestGuess;;) {
      lexer.set_text(window.view(at, may_slide ? window.end() : std::min(window.end(), limit)));
      ReferenceLexer::Match match =
          may_slide ? match_anything(at) : lexer.longest(block_.tables().lexer->start_of_all, 0);
      if (!may_slide && match.reached_end && window.end() < limit && block_.read_more(at)) continue;
      if (match.pattern == kNone) return {kNone, at};
      at += match.end;
      if (match.pattern < block_.tables().lr.terminal_count) return {match.pattern, at};
    }
  }

  std::optional<uint64_t> list_start(uint64_t start) {
    ReferenceLexer::Match first = next_token(start, false);
    return first.pattern == framing_.open ? std::optional(first.end) : std::nullopt;
  }

  uint64_t take_element(uint64_t start) {
    using Outcome = ReferenceDriver::Outcome;
    const ReferenceDriver& reference = block_.reference();
    Outcome outcome = parse_from(start, {.stop = ReferenceDriver::Stop::kListSeparator});
    if (outcome == Outcome::kNeedMore ||
        (outcome == Outcome::kAccepted && reference.end() > block_.max_record_size())) {
      return pass_element(block_.reject_oversize(start), start);
    }
    uint64_t lead = reference.first_token_at(), next = start + reference.end();
    bool is_last = reference.ended_by() == framing_.close;
    std::optional<Fault> fault =
        outcome == Outcome::kAccepted ? block_.accept_parsed(start, block_.window().at(start)) : reference.fault();
    if (fault) {
      lead = std::min<uint64_t>(lead, fault->at);
      fault->at -= lead;
      if (outcome != Outcome::kAccepted) {
        Reject& reject = reject_onwards(start + lead, std::move(*fault));
        return outcome == Outcome::kTooDeep ? pass_element(reject, start + lead) : extend_to_end(reject);
      }
      block_.reject(start + lead, start + reference.positions().back(), std::move(*fault));
    }
    note_element(next - start);
    return is_last ? take_tail(next) : next;
  }

  Reject& reject_onwards(uint64_t begin, Fault fault) {
    block_.read_to(begin + kLongestRejectText);
    return block_.reject(begin, block_.window().end(), std::move(fault));
  }

  // Finds the end of an element that is past a limit, by its brackets alone.
  uint64_t pass_element(Reject& reject, uint64_t at) {
    for (int64_t depth = 0;;) {
      ReferenceLexer::Match token = next_token(at, true);
      if (token.pattern == kNone) return extend_to_end(reject);
      if (depth == 0 && (token.pattern == framing_.separator || token.pattern == framing_.close)) {
        reject.record_length = at - reject.record_offset;
        reject.text.resize(std::min<uint64_t>(reject.text.size(), reject.record_length));
        return token.pattern == framing_.close ? take_tail(token.end) : token.end;
      }
      depth += framing_.nesting[token.pattern];
      at = token.end;
    }
  }

  // Only skipped text may follow the list.
  uint64_t take_tail(uint64_t at) {
    while (block_.may_accept()) {
      ReferenceLexer::Match match = match_anything(at);
      if (match.end == 0) break;
      if (match.pattern == kNone || match.pattern < block_.tables().lr.terminal_count) {
        return extend_to_end(reject_onwards(at, {0, "unexpected text after the end of the list", {"$end"}}));
      }
      at += match.end;
    }
    return kUnlimited;
  }

  const Framing& framing_;
  std::array<Role, 256> roles_{};  // per mark
  bool has_seen_elements_ = false;
};

}  // namespace

std::unique_ptr<Framer> make_elements_framer(OpenBlock& block) { return std::make_unique<ElementsFramer>(block); }

}  // namespace shiftwork
