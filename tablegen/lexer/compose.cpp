// A scan may drop any reading, and so fail on a good record, but it must never report tokens that the reference
// lexer would not find. Lexing among more patterns than the real candidates keeps that promise: if the parser can
// shift the winner among many, it is also the winner among few.
#include "tablegen/lexer/compose.h"

#include <algorithm>
#include <optional>

#include "tablegen/lexer/minimize_scan.h"

namespace shiftwork {
namespace {

class Composer {
 public:
  Composer(const PatternSet& set, const TableSet& tables, const LexingContexts& contexts)
      : set_(set), framing_(tables.framing), terminals_(tables.lr.terminal_count), contexts_(contexts), lexer_(set) {
    for (const LexingContext& context : contexts.list) context_starts_.push_back(lexer_.start(context.candidates));
    for (const std::vector<uint32_t>& patterns : contexts.followers) follower_starts_.push_back(lexer_.start(patterns));
    table_.class_count = static_cast<uint32_t>(set.representatives.size());
    table_.class_of.assign(set.class_of.begin(), set.class_of.end());
    table_.marks.resize(256);
    table_.exact = contexts.exact;
    table_.start = kStart;
    table_.guess = kLost;
  }

  std::optional<ComposedScan> compose(uint32_t max_states) {
    if (!fill_cells(max_states)) return std::nullopt;
    const bool has_all_marks = !out_of_marks_;
    if (out_of_marks_) {
      renumber_by_need();
      if (!fill_cells(max_states)) return std::nullopt;
    }
    bool has_no_anchor = framing_.kind == RecordKind::kFile || framing_.kind == RecordKind::kElements;
    bool is_free_line = contexts_.list.size() == 1 && !contexts_.exact && framing_.kind == RecordKind::kLine;
    if (has_no_anchor || is_free_line) recover_from_errors();
    return ComposedScan{minimize_scan_table(table_), has_all_marks};
  }

 private:
  using Reading = uint64_t;  // context << 32 | lexer state
  static constexpr Reading kNoReading = UINT64_MAX;
  // After an error the scan is lost until a record seems to end. kAlmostFound has just read such a separator.
  static constexpr uint32_t kLost = 0, kAlmostFound = 1, kStart = 2;
  static constexpr uint32_t kErrorCell = kLost << 8 | kErrorMark;

  bool fill_cells(uint32_t max_states) {
    table_.cells.clear();
    states_ = {};
    for (uint32_t special = 0; special <= kStart; ++special) states_.insert(std::vector<Reading>(special, kNoReading));
    for (uint32_t state = 0; state < states_.size(); ++state) {
      if (states_.size() > max_states) return false;
      std::vector<Reading> readings(states_[state].begin(), states_[state].end());
      if (state == kStart) readings = {fresh_reading(0)};
      for (uint32_t c = 0; c < table_.class_count; ++c) {
        table_.cells.push_back(state < kStart ? resynchronize(state, c) : transition(readings, c, state == kStart));
      }
    }
    return true;
  }

  static uint32_t cell(uint32_t target, uint8_t mark) { return target << 8 | mark; }
  Reading fresh_reading(uint32_t context) const { return Reading{context} << 32 | context_starts_[context]; }

  // Whether records are followed by a byte that belongs to none.
  bool has_terminator() const {
    return framing_.kind == RecordKind::kLine || framing_.kind == RecordKind::kRow ||
           framing_.kind == RecordKind::kStarting;
  }
  // The engine writes a NUL where a record ends with no line end to show it.
  bool terminates(uint32_t byte_class) const {
    uint8_t byte = set_.representatives[byte_class];
    bool by_line = framing_.kind == RecordKind::kLine || framing_.kind == RecordKind::kRow;
    return by_line ? byte == '\n' || byte == '\r' : byte == 0;
  }
  uint32_t after_terminator() const { return has_terminator() ? kStart : kLost; }

  uint32_t resynchronize(uint32_t state, uint32_t c) {
    if (terminates(c)) return cell(after_terminator(), kErrorEndMark);
    if (state == kAlmostFound) return cell(begin_next_record(c), kErrorEndMark);
    if (framing_.kind != RecordKind::kEnding) return cell(kLost, kNoMark);
    const std::optional<std::string>& literal = set_.patterns[framing_.separator].literal;
    uint8_t sign = literal && literal->size() == 1 ? literal->front() : '\n';
    return cell(set_.class_of[sign] == c ? kAlmostFound : kLost, kNoMark);
  }

  uint32_t begin_next_record(uint32_t c) {
    uint32_t lexer_state = terminates(c) ? PatternUnion::kDead : lexer_.step(context_starts_[0], c);
    return lexer_state == PatternUnion::kDead ? kLost : states_.insert({{lexer_state}});
  }

  // Adds `reading` after a byte of class `c`, unless it dies or an earlier reading would always match first.
  bool advance(Reading reading, uint32_t c, std::vector<Reading>& readings) {
    uint32_t lexer_state = lexer_.step(uint32_t(reading), c);
    auto shadows = [&](Reading earlier) { return uint32_t(earlier) == lexer_state; };
    if (lexer_state == PatternUnion::kDead || std::any_of(readings.begin(), readings.end(), shadows)) return false;
    readings.push_back(reading >> 32 << 32 | lexer_state);
    return true;
  }

  uint32_t transition(const std::vector<Reading>& readings, uint32_t c, bool at_start) {
    bool terminator = terminates(c), before_word = is_word_byte(set_.representatives[c]);
    // A run of NULs may end a line, which the framer decides.
    if (framing_.kind == RecordKind::kLine && set_.representatives[c] == 0) return kErrorCell;
    if (terminator && at_start) return cell(after_terminator(), kBlankEndMark);
    bool tokens_go_on = !terminator || framing_.kind == RecordKind::kRow;
    std::vector<Reading>& next = next_readings_;
    next.clear();
    Mark mark;
    // The first reading with a match makes all later ones obsolete.
    for (uint8_t i = 0; i < readings.size() && mark.pattern == kNone; ++i) {
      if (tokens_go_on && advance(readings[i], c, next)) {
        mark.survivors |= 1 << i;
        if (lexer_.accept(uint32_t(next.back()), true) != kNone) break;
      }
      mark.pattern = lexer_.accept(uint32_t(readings[i]), before_word);
      mark.parent = i;
    }
    if (mark.pattern != kNone) {
      uint32_t from = readings[mark.parent] >> 32, to = context_after(from, mark.pattern);
      bool separates = is_separator(from, to, mark.pattern);
      if (next.empty() && separates) {
        bool stands_alone = to == kNone && framing_.terminator(mark.pattern)->in_rules;
        return cell(begin_next_record(c), stands_alone ? kBlankEndMark : end_mark(mark));
      }
      if (next.empty() && terminator && to != kNone && contexts_.list[to].may_end) {
        return cell(after_terminator(), end_mark(mark));
      }
      bool spawned = !separates && !terminator && to != kNone && next.size() < kMaxScanReadings &&
                     can_follow(mark.pattern, c) && advance(fresh_reading(to), c, next);
      if (!spawned) mark.pattern = kNone;
    }
    if (next.empty()) return terminator ? cell(after_terminator(), kErrorEndMark) : kErrorCell;
    if (mark.pattern == kNone) mark.parent = 0;
    bool keeps_a_prefix = mark.pattern == kNone && (mark.survivors & (mark.survivors + 1)) == 0;
    uint8_t number = !keeps_a_prefix ? inner_mark(mark) : at_start && has_terminator() ? kBeginMark : kNoMark;
    return number == kErrorMark ? kErrorCell : cell(states_.insert(next), number);
  }

  uint32_t context_after(uint32_t context, uint32_t pattern) const {
    if (pattern >= terminals_) return context;
    auto found = contexts_.list[context].next.find(pattern);
    return found == contexts_.list[context].next.end() ? kNone : found->second;
  }

  bool is_separator(uint32_t from, uint32_t to, uint32_t pattern) const {
    const Terminator* terminator = framing_.terminator(pattern);
    if (terminator == nullptr) return false;
    if (!terminator->in_rules) return from == 0 || contexts_.list[from].may_end;
    return to == kNone ? from == 0 : contexts_.list[to].may_end;
  }

  bool can_follow(uint32_t pattern, uint32_t c) {
    return pattern >= follower_starts_.size() || lexer_.step(follower_starts_[pattern], c) != PatternUnion::kDead;
  }

  // Marks are bytes. Those that find no room count as errors.
  uint8_t inner_mark(const Mark& mark) {
    // Most cells of a row have the same.
    if (last_inner_mark_ < inner_marks_ && table_.marks[last_inner_mark_] == mark) return last_inner_mark_;
    auto begin = table_.marks.begin(), found = std::find(begin + kFirstTokenMark, begin + inner_marks_, mark);
    if (found != begin + inner_marks_) return last_inner_mark_ = found - begin;
    if (mark.plain()) note(plain_patterns_, mark.pattern);
    if (!has_room()) return kErrorMark;
    *found = mark;
    return inner_marks_++;
  }
  uint8_t end_mark(const Mark& mark) {
    auto begin = table_.marks.begin(), found = std::find(begin + table_.first_end_mark, begin + kBlankEndMark, mark);
    if (found != begin + kBlankEndMark) return found - begin;
    if (mark.plain()) note(ending_patterns_, mark.pattern);
    if (!has_room()) return kErrorEndMark;
    table_.marks[--table_.first_end_mark] = mark;
    return table_.first_end_mark;
  }

  bool has_room() {
    out_of_marks_ |= inner_marks_ == table_.first_end_mark;
    return !out_of_marks_;
  }
  static void note(std::vector<uint32_t>& patterns, uint32_t pattern) {
    if (std::ranges::count(patterns, pattern) == 0) patterns.push_back(pattern);
  }

  // Every record needs a mark for its end and for each token, but only some need those that backing up takes.
  // Tokens were met shortest first, and those are the likeliest.
  void renumber_by_need() {
    constexpr size_t kEndsFirst = 64;
    table_.marks.assign(256, {});
    table_.first_end_mark = kBlankEndMark;
    inner_marks_ = kFirstTokenMark;
    out_of_marks_ = false;
    const std::vector<uint32_t> ends = ending_patterns_, plain = plain_patterns_;
    for (size_t i = 0; i < std::min(ends.size(), kEndsFirst); ++i) end_mark({ends[i]});
    for (uint32_t pattern : plain) inner_mark({pattern});
  }

  // Lets a lane that guessed wrong find its feet within a few tokens, where record ends are too rare to wait for:
  // after an error it assumes the inside of the most tolerant token, such as a string, or else the start of any.
  void recover_from_errors() {
    constexpr uint32_t kTolerantBytes = 64;
    uint32_t most = kTolerantBytes, refuge = kStart;
    for (uint32_t state = kStart + 1; state < table_.state_count(); ++state) {
      uint32_t kept = 0;
      for (unsigned byte = 0; byte < 256; ++byte) kept += table_.cell(state, byte) == cell(state, kNoMark);
      if (kept > most) most = kept, refuge = state;
    }
    std::replace(table_.cells.begin(), table_.cells.end(), kErrorCell, cell(refuge, kErrorMark));
    table_.guess = refuge;
  }

  const PatternSet& set_;
  const Framing& framing_;
  uint32_t terminals_;
  const LexingContexts& contexts_;
  PatternUnion lexer_;
  std::vector<uint32_t> context_starts_, follower_starts_;
  SequenceIndex<Reading> states_;
  std::vector<Reading> next_readings_;
  ScanTable table_;
  uint8_t inner_marks_ = kFirstTokenMark, last_inner_mark_ = kFirstTokenMark;
  bool out_of_marks_ = false;
  std::vector<uint32_t> plain_patterns_, ending_patterns_;  // whose plain marks were asked for
};

}  // namespace

std::optional<ComposedScan> compose_scan(const PatternSet& set, const TableSet& tables, const LexingContexts& contexts,
                                         uint32_t max_states) {
  return Composer(set, tables, contexts).compose(max_states);
}

}  // namespace shiftwork
