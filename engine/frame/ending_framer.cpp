// Records that a token ends, as ';' ends a statement. A bad one reaches to the next such token that stands
// in no bracket and no pushed mode, so that nothing inside it is taken for a record.
#include <algorithm>

#include "engine/frame/framer.h"
#include "engine/frame/terminator_guess.h"
#include "engine/scan/byte_vector.h"

namespace shiftwork {
namespace {

class EndingFramer final : public Framer {
 public:
  using Framer::Framer;

  uint64_t guess_start(Scanner* scanner) override {
    if (scanner == nullptr && block_.tables().forecast) return guess_after_terminator(block_, overhang());
    if (scanner == nullptr) throw OpenBlock::NeedsOrder{};
    return guess_by_lookback(block_.tables().scan->guess);
  }

  void scan(uint64_t start, Scanner& scanner, Scan& scan) override {
    const Window& window = block_.window();
    scan.marks = scan_window(scanner, start, std::min(block_.task().end + overhang(), window.end()), 0);
    const Marks& marks = scan.marks;
    uint8_t first_end = block_.tables().scan->first_end_mark;
    for (uint32_t first = 0, last = 0; start + marks.positions[first] < block_.task().end; first = last) {
      last = static_cast<uint32_t>(find_at_least(marks.numbers + first + 1, first_end) - marks.numbers);
      if (last == marks.count) return;
      uint32_t begin = marks.positions[first], end = marks.positions[last];
      bool ended_by_nul = *window.at(start + end) == 0 && !block_.ends_at(start + end);
      if (end - begin <= block_.max_record_size() && !ended_by_nul)
        scan.candidates.push_back({begin, end, first, last});
    }
  }

  uint64_t take(uint64_t start) override {
    using Outcome = ReferenceDriver::Outcome;
    const ReferenceDriver& reference = block_.reference();
    Outcome outcome = parse_from(start, {.stop = ReferenceDriver::Stop::kSeparator});
    bool complete = outcome == Outcome::kAccepted || outcome == Outcome::kEmpty;
    if (outcome == Outcome::kNeedMore || (complete && reference.end() > block_.max_record_size())) {
      return pass_rest(block_.reject_oversize(start), start, 0, ModeStack(*block_.tables().lexer));
    }
    uint64_t end = start + reference.end(), lead = reference.first_token_at();
    if (outcome == Outcome::kEmpty) return reference.ended_by() == kEndToken ? kUnlimited : end;
    if (complete) note_length(end - start);
    if (complete && reference.ended_by() == kEndToken && block_.cut_short_at(end)) {
      block_.reject_cut_short(start + lead, end);
      return kUnlimited;
    }
    std::optional<Fault> fault = complete ? block_.accept_parsed(start, block_.window().at(start)) : reference.fault();
    if (!fault) return end;

    uint64_t place = start + fault->at;
    lead = std::min<uint64_t>(lead, fault->at);
    fault->at -= lead;
    if (complete) {
      block_.reject(start + lead, end, std::move(*fault));
      return end;
    }
    Reject& reject = block_.reject(start + lead, place, std::move(*fault));
    return pass_rest(reject, place, reference.open_brackets(), reference.modes());
  }

 private:
  // Extends `reject` from `at`, where `depth` brackets are open, through the record's terminator.
  uint64_t pass_rest(Reject& reject, uint64_t at, int64_t depth, ModeStack modes) {
    const Framing& framing = block_.tables().framing;
    reject.text.resize(std::min<uint64_t>(reject.text.size(), at - reject.record_offset));
    size_t longest = std::min(kLongestRejectText, block_.max_record_size());
    for (bool at_line_start = reject.column == 1;;) {
      ReferenceLexer::Match match =
          block_.tables().lexer->modes.empty() ? match_anything(at) : match_in_mode(at, modes, at_line_start);
      reject.text.append(block_.window().at(at), std::min(match.end, longest - reject.text.size()));
      at += match.end;
      reject.record_length = at - reject.record_offset;
      if (match.end == 0) return kUnlimited;
      at_line_start = *block_.window().at(at - 1) == '\n';
      if (match.pattern == kNone) continue;
      SymbolId token = block_.reference().token_of(match.pattern);
      depth = std::max<int64_t>(0, depth + framing.nesting_of(token));
      if (depth == 0 && modes.depth() == 0 && framing.terminator(token) != nullptr) return at;
    }
  }

  // Follows the match's changes of mode. It takes at least a byte, so that recovery cannot stall.
  ReferenceLexer::Match match_in_mode(uint64_t at, ModeStack& modes, bool at_line_start) {
    ReferenceLexer::Match match = match_anything(at, modes.current().start_of_all[at_line_start]);
    if (match.pattern == kNone) return match;
    const LexerAction& action = block_.tables().lexer->actions[match.pattern];
    modes.follow(action, 0);
    size_t end = block_.reference().lexer().end_of_head(action, 0, match.end);
    match.end = std::max<size_t>(1, std::min<size_t>(end - std::min<size_t>(end, action.leave), action.keep));
    return match;
  }
};

}  // namespace

std::unique_ptr<Framer> make_ending_framer(OpenBlock& block) { return std::make_unique<EndingFramer>(block); }

}  // namespace shiftwork
