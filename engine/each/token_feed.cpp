#include "engine/each/token_feed.h"

#include <algorithm>
#include <utility>

#include "engine/base/phase_timer.h"
#include "engine/frame/framer.h"
#include "engine/scan/byte_vector.h"

namespace shiftwork {
namespace {

// Tokens are listed for few enough marks that they are still in the cache when they are read. Lists start short, since
// the reader may go on by marks.
constexpr uint32_t kShortestList = 64, kLongestList = 8192;
constexpr uint64_t kLongestRescan = 256 << 10;

// The word or the single character at the start of `text`.
std::string quoted_start(std::string_view text) {
  auto first = static_cast<uint8_t>(text[0]);
  if (first < ' ' || first == 0x7F)
    return std::string("byte 0x") + "0123456789ABCDEF"[first >> 4] + "0123456789ABCDEF"[first & 15];
  constexpr size_t kLongestWord = 24;
  size_t length = 1;
  auto continues = [&](uint8_t byte) {
    return (byte & 0xC0) == 0x80 || (is_word_byte(first) && is_word_byte(byte) && length < kLongestWord);
  };
  while (length < text.size() && continues(text[length])) ++length;
  return "'" + std::string(text.substr(0, length)) + "'";
}

}  // namespace

TokenFeed::TokenFeed(OpenBlock& block, Scanner* scanner, bool follows_scan, std::function<uint64_t()> oldest_needed)
    : block_(block),
      tables_(block.tables()),
      table_(*tables_.brackets),
      scanner_(scanner),
      follows_scan_(follows_scan && scanner != nullptr),
      longest_token_(std::max(block.max_record_size(), RunOptions{}.max_record_size)),
      oldest_needed_(std::move(oldest_needed)) {
  if (scanner != nullptr) reader_.emplace(tables_, block.context().options.memory);
}

void TokenFeed::read_block(uint64_t offset) {
  block_.read_from(offset);
  block_.read_to(block_.task().end + overhang_);
  scan_begin_ = scan_end_ = 0;
  continue_at(offset);
}

void TokenFeed::note_record_length(uint64_t length) {
  overhang_ = std::max(overhang_, std::min(2 * length, block_.context().options.block_size + (64 << 10)));
}

void TokenFeed::leave_scan() {
  next_ = end_ = nullptr;
  next_mark_ = 0;
  from_scan_ = false;
}

Marks TokenFeed::marks_ahead() const {
  const Token& token = next_[-1];
  if (token.end != token.begin + 1) return {};
  const auto first = static_cast<uint32_t>(positions_ - marks_.positions) + token.begin;
  return {marks_.numbers + first, marks_.positions + first, marks_.count - first};
}

void TokenFeed::pass_marks(uint32_t count) {
  const auto last = static_cast<uint32_t>(marks_ahead().positions - marks_.positions) + count;
  continue_at(scan_begin_ + marks_.positions[last]);
  next_mark_ = last;
  list_length_ = 0;
}

void TokenFeed::continue_at(uint64_t offset) {
  leave_scan();
  at_ = offset;
}

void TokenFeed::continue_after(const Lexeme& token) {
  continue_at(token.begin);
  reach(token.end);
  join_scan(token);
  at_ = token.end;
}

// A block that only guessed its start gives up before a wrong guess costs much more than the block itself.
bool TokenFeed::read_on() {
  const Window& window = block_.window();
  const uint64_t block_size = block_.context().options.block_size, end = window.end();
  if (window.exhausted()) return false;
  if (!block_.task().known_start && end > block_.task().end + 8 * block_size + overhang_) throw OpenBlock::NeedsOrder{};
  uint64_t oldest = std::max(window.begin(), std::min({oldest_needed_(), at_, end}));
  if (oldest - window.begin() > block_size + kLongestRescan) {
    leave_scan();
    scan_begin_ = scan_end_ = 0;
    return block_.slide_to(oldest);
  }
  block_.read_to(end + std::max<uint64_t>((end - oldest) / 2, 4 << 10));
  return window.end() > end;
}

bool TokenFeed::reach(uint64_t offset) {
  while (offset >= block_.window().end()) {
    if (!read_on()) return false;
  }
  return true;
}

uint64_t TokenFeed::pass_to_end() {
  if (!block_.task().known_start && !block_.window().exhausted()) throw OpenBlock::NeedsOrder{};
  while (block_.slide_to(block_.window().end())) continue;
  return block_.window().end();
}

void TokenFeed::scan(uint64_t from, uint64_t to, uint32_t scan_state) {
  block_.queue().flush();
  PhaseTimer timer(block_.context().phases.scan);
  scan_begin_ = from;
  scan_end_ = std::min(to, block_.window().end());
  marks_ = scanner_->scan(block_.window().at(from), scan_end_ - from, scan_state);
}

std::span<const Lexeme> TokenFeed::guess_tokens(uint64_t reach) {
  const BlockTask& task = block_.task();
  uint64_t from = task.begin - std::min(task.begin - block_.context().input.first_offset, kLookback / 4);
  guessed_.clear();
  if (scanner_ == nullptr) return guessed_;
  read_block(from);
  if (block_.window().end() <= task.begin) return guessed_;
  scan(from, task.end + overhang_,
       from == block_.context().input.first_offset ? tables_.scan->start : tables_.scan->guess);
  for (uint32_t i = 1; i < marks_.count && from + marks_.positions[i - 1] < task.begin + reach; ++i) {
    const Mark& mark = tables_.scan->marks[marks_.numbers[i]];
    Lexeme token{mark.pattern, from + marks_.positions[i - 1], from + marks_.positions[i]};
    if (mark.plain() && token.symbol < table_.width() && token.begin >= task.begin) guessed_.push_back(token);
  }
  return guessed_;
}

void TokenFeed::join_scan(const Lexeme& token) {
  if (!follows_scan_ || table_.settles_scan[token.symbol] == 0 || block_.ends_at(token.end)) return;
  if (token.end >= scan_end_ || token.end <= scan_begin_) {
    uint64_t task_end = block_.task().end, past_task = token.end - std::min(token.end, task_end);
    uint64_t to = std::max(task_end, token.end) + std::clamp(past_task, overhang_, std::max(overhang_, kLongestRescan));
    reach(to - 1);
    scan(token.begin, to, table_.takes(table_.start(), token.symbol) ? tables_.scan->start : tables_.scan->guess);
  }
  const uint32_t *first = marks_.positions + 1, *last = marks_.positions + marks_.count;
  const uint32_t* found = std::lower_bound(first, last, token.end - scan_begin_);
  if (found == last || *found != token.end - scan_begin_) return;
  uint8_t number = marks_.numbers[found - marks_.positions];
  const Mark& mark = tables_.scan->marks[number];
  if (number < tables_.scan->first_end_mark && mark.plain() && mark.pattern == token.symbol) {
    next_mark_ = static_cast<uint32_t>(found - marks_.positions);
  }
}

// A list runs from one plain mark to another, where the scan has only one thread, and stops short of any error.
bool TokenFeed::list_tokens() {
  const ScanTable& scan = *tables_.scan;
  const uint8_t* numbers = marks_.numbers + next_mark_ + 1;
  const uint8_t usual_marks = scan.first_end_mark - kFirstTokenMark;
  list_length_ = std::clamp(2 * list_length_, kShortestList, kLongestList);
  uint32_t count = 0;
  for (uint64_t stops = 0; stops == 0 && count < list_length_; count += std::countr_zero(stops)) {
    stops = flag_bits_of_64(numbers + count, [&](ByteVector each) { return each - kFirstTokenMark >= usual_marks; });
  }
  while (count != 0 && !scan.marks[numbers[count - 1]].plain()) --count;
  std::optional<std::span<const Token>> tokens = count != 0 ? reader_->tokens({numbers, count}) : std::nullopt;
  if (!tokens) return false;
  positions_ = marks_.positions + next_mark_;
  next_mark_ += count;
  next_ = tokens->data();
  end_ = next_ + tokens->size();
  return true;
}

Lexeme TokenFeed::next_slowly(uint32_t state) {
  while (next_mark_ != 0 && next_ == end_ && list_tokens()) {
    if (next_ != end_ && table_.takes(state, next_->symbol)) return pass(next_);
  }
  leave_scan();
  ++slow_tokens_;
  while (reach(at_)) {
    Match match = longest(tables_.lexer->start_of_state[table_.lr_states[state / table_.width()]]);
    if (match.pattern != kNone && !is_candidate(state, match.pattern)) match = longest_candidate(state);
    if (match.pattern == kNone) return {kNone, at_, at_};
    Lexeme token{match.pattern, at_, at_ + match.end};
    if (match.pattern < table_.width()) join_scan(token);
    at_ = token.end;
    if (match.pattern < table_.width()) return token;
  }
  return {table_.takes(state, kEndToken) ? kEndToken : kNone, at_, at_};
}

Lexeme TokenFeed::next_of_any() {
  leave_scan();
  while (reach(at_)) {
    Match match = longest(tables_.lexer->start_of_all);
    Lexeme token{match.pattern, at_, at_ + (match.pattern == kNone ? 1 : match.end)};
    at_ = token.end;
    if (match.pattern == kNone || match.pattern < table_.width()) return token;
  }
  return {kEndToken, at_, at_};
}

// A token that is longer than any record may be matches nothing.
TokenFeed::Match TokenFeed::longest(uint32_t lexer_state) {
  const Window& window = block_.window();
  ReferenceLexer& lexer = block_.reference().lexer();
  const uint64_t limit = at_ + longest_token_ + 1;
  for (;;) {
    uint64_t end = std::min(window.end(), limit);
    lexer.set_text(window.view(at_, end), at_);
    Match match = lexer.longest(lexer_state, 0);
    if (match.reached_end && end == limit) match.pattern = kNone;
    if (!match.reached_end || end == limit || !read_on()) return match;
  }
}

bool TokenFeed::is_candidate(uint32_t state, uint32_t pattern) const {
  return pattern >= table_.width() || table_.takes(state, pattern);
}

TokenFeed::Match TokenFeed::longest_candidate(uint32_t state) {
  const LexerTable& lexer = *tables_.lexer;
  Match best;
  for (uint32_t pattern = 1; pattern < lexer.pattern_count(); ++pattern) {
    if (!is_candidate(state, pattern)) continue;
    Match match = longest(lexer.start_of_pattern[pattern]);
    auto bars = [&](const ReservedWord& entry) {
      if (entry.name != pattern) return false;
      Match word = longest(lexer.start_of_pattern[entry.word]);
      return word.pattern != kNone && word.end == match.end;
    };
    if (match.pattern == kNone || std::ranges::any_of(lexer.reserved, bars)) continue;
    if (best.pattern == kNone || match.end > best.end ||
        (match.end == best.end && lexer.rank[pattern] < lexer.rank[best.pattern])) {
      best = {pattern, match.end};
    }
  }
  return best;
}

Fault TokenFeed::explain(uint32_t state, uint64_t at) {
  constexpr uint64_t kQuoted = 32;
  continue_at(at);
  Fault fault;
  uint64_t furthest = at;
  std::string inside;
  for (uint32_t token = 0; token < table_.width(); ++token) {
    if (!table_.takes(state, token)) continue;
    fault.expected.push_back(tables_.lr.names[token]);
    if (token == kEndToken || !reach(at)) continue;
    Match match = longest(tables_.lexer->start_of_pattern[token]);
    if (at + match.last_read + match.reached_end <= furthest) continue;
    furthest = at + match.last_read + match.reached_end;
    const std::vector<std::string>& descriptions = tables_.lexer->descriptions;
    const std::string& name =
        token < descriptions.size() && !descriptions[token].empty() ? descriptions[token] : tables_.lr.names[token];
    inside = " inside the " + name + " that starts here";
    if (furthest - at > longest_token_) {
      fault.message = "the " + name + " that starts here is longer than --max-record-size";
    }
  }
  if (!fault.message.empty()) return fault;
  reach(furthest + kQuoted);
  std::string_view rest = block_.window().view(furthest, std::min(furthest + kQuoted, block_.window().end()));
  fault.message = (rest.empty() ? "unexpected end of file" : "unexpected " + quoted_start(rest)) + inside;
  return fault;
}

}  // namespace shiftwork
