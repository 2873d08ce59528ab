#include "engine/drive/reference_driver.h"

#include <algorithm>
#include <utility>

namespace shiftwork {
namespace {

using Step = ReferenceParser::Step;

// The word or the single character at the start of `text`, for a message.
std::string quote_start(std::string_view text) {
  constexpr size_t kLongestWord = 24;
  auto first = static_cast<uint8_t>(text[0]);
  if (first < ' ' || first == 0x7F) {
    return std::string("byte 0x") + "0123456789ABCDEF"[first >> 4] + "0123456789ABCDEF"[first & 15];
  }
  size_t length = 1;
  auto continues = [&](uint8_t byte) {
    return ((byte & 0xC0) == 0x80 && length < kLongestWord + 3) ||
           (is_word_byte(first) && is_word_byte(byte) && length < kLongestWord);
  };
  while (length < text.size() && continues(text[length])) ++length;
  return "'" + std::string(text.substr(0, length)) + "'";
}

}  // namespace

ReferenceDriver::ReferenceDriver(const TableSet& tables, uint64_t max_depth, std::pmr::memory_resource* memory)
    : tables_(tables),
      table_(tables.lexer.value()),
      lexer_(table_),
      parser_(tables.lr, max_depth, memory),
      tokens_(memory),
      positions_(memory) {}

ReferenceDriver::Outcome ReferenceDriver::parse(const Request& request) {
  request_ = request;
  lexer_.set_text(request.text, request.offset);
  parser_.reset();
  tokens_.clear();
  positions_.assign(1, 0);
  at_ = 0;
  nesting_ = 0;
  ended_by_ = kEndToken;
  const Framing& framing = tables_.framing;
  size_t first_line_end = request.stop == Stop::kLineEnd ? request.text.find('\n') : SIZE_MAX;

  for (;;) {
    if (request.more_follows && request.text.find_first_not_of('\r', at_) == std::string_view::npos) {
      return Outcome::kNeedMore;
    }
    if (at_ == request.text.size() || at_line_end()) return finish(at_);
    if (at_ > first_line_end && tokens_.size() > request.max_spanning_tokens) {
      fault_ = {at_, "the row has more cells than the header"};
      return Outcome::kRejected;
    }

    // The state's lookaheads include every candidate, so their winner is the winner if it is a candidate.
    Match match = lexer_.longest(table_.start_of_state[parser_.top()], at_);
    Step step = Step::kUnexpected;
    for (bool exact = false;; exact = true) {
      if (match.reached_end && request.more_follows) {
        if (exact) return Outcome::kNeedMore;
      } else if (match.pattern == kNone) {
        if (exact) return fail_to_match();
      } else if (match.pattern >= tables_.lr.terminal_count) {
        break;
      } else if (ends_sentence(match.pattern)) {
        ended_by_ = match.pattern;
        return finish(std::exchange(at_, match.end));
      } else {
        step = parser_.push(match.pattern);
        if (step == Step::kShifted) break;
        if (exact || step == Step::kTooDeep) return fail(step, match.pattern, at_);
      }
      match = match_candidates();
    }
    if (step == Step::kShifted) add_token(match.pattern, match.end);
    at_ = match.end;
    if (request.stop == Stop::kSeparator && match.pattern == framing.separator && parser_.can_take(kEndToken)) {
      ended_by_ = match.pattern;
      return finish(at_);
    }
  }
}

bool ReferenceDriver::at_line_end() const {
  if (request_.stop != Stop::kLineEnd) return false;
  size_t after = request_.text.find_first_not_of('\r', at_);
  return after == std::string_view::npos || request_.text[after] == '\n';
}

// Whether `pattern` ends the sentence here without being part of it.
bool ReferenceDriver::ends_sentence(uint32_t pattern) {
  const Framing& framing = tables_.framing;
  if (request_.stop == Stop::kListSeparator) {
    return nesting_ == 0 && (pattern == framing.separator || pattern == framing.close) && parser_.can_take(kEndToken);
  }
  if (request_.stop != Stop::kSeparator || pattern != framing.separator) return false;
  if (framing.separator_in_rules && parser_.can_take(pattern)) return false;
  return tokens_.empty() || parser_.can_take(kEndToken);
}

bool ReferenceDriver::is_candidate(uint32_t pattern) {
  if (pattern == table_.gap_pattern) return tokens_.empty();
  return pattern >= tables_.lr.terminal_count || parser_.can_take(pattern) || ends_sentence(pattern);
}

ReferenceDriver::Match ReferenceDriver::match_candidates() {
  Match best;
  bool reached_end = false;
  nearest_failure_ = at_;
  auto first_byte = static_cast<uint8_t>(request_.text[at_]);
  for (uint32_t pattern = 1; pattern < table_.pattern_count(); ++pattern) {
    uint32_t start = table_.start_of_pattern[pattern];
    if (table_.step(start, first_byte) == LexerTable::kDead || !is_candidate(pattern)) continue;
    Match match = lexer_.longest(start, at_);
    reached_end |= match.reached_end;
    if (size_t failure = match.last_read + match.reached_end; failure > nearest_failure_) {
      nearest_pattern_ = pattern;
      nearest_failure_ = failure;
    }
    if (match.pattern == kNone) continue;
    if (best.pattern == kNone || match.end > best.end ||
        (match.end == best.end && table_.rank[pattern] < table_.rank[best.pattern])) {
      best = {pattern, match.end};
    }
  }
  best.reached_end = reached_end;
  return best;
}

void ReferenceDriver::add_token(SymbolId symbol, size_t end) {
  if (positions_.back() != at_) positions_.push_back(static_cast<uint32_t>(at_));
  auto begin = static_cast<uint32_t>(positions_.size() - 1);
  positions_.push_back(static_cast<uint32_t>(end));
  tokens_.push_back({symbol, begin, begin + 1});
  if (request_.stop == Stop::kListSeparator) nesting_ += tables_.framing.nesting[symbol];
}

ReferenceDriver::Outcome ReferenceDriver::finish(size_t at) {
  fault_.at = at;
  if (request_.stop == Stop::kSeparator && tokens_.empty()) return Outcome::kEmpty;
  if (request_.stop == Stop::kListSeparator && ended_by_ == kEndToken) return fail(Step::kUnexpected, kEndToken, at);
  Step step = parser_.push(kEndToken);
  return step == Step::kAccepted ? Outcome::kAccepted : fail(step, kEndToken, at);
}

ReferenceDriver::Outcome ReferenceDriver::fail(Step step, SymbolId token, size_t at) {
  fault_.at = at;
  fault_.message = parser_.describe(step, token);
  fault_.expected.clear();
  if (step == Step::kTooDeep) return Outcome::kTooDeep;
  if (token == kEndToken && step == Step::kUnexpected && request_.stop == Stop::kListSeparator) {
    fault_.message = "unexpected end of file inside the list";
  }
  list_expected();
  return Outcome::kRejected;
}

ReferenceDriver::Outcome ReferenceDriver::fail_to_match() {
  // A token that the grammar allows here, but whose reductions never end, is no candidate either.
  Match lookahead = lexer_.longest(table_.start_of_state[parser_.top()], at_);
  if (lookahead.pattern < tables_.lr.terminal_count && !parser_.can_take(lookahead.pattern) &&
      parser_.push(lookahead.pattern) == Step::kEndless) {
    return fail(Step::kEndless, lookahead.pattern, at_);
  }
  fault_.at = at_;
  fault_.message = nearest_failure_ == request_.text.size()
                       ? "the text ends"
                       : "unexpected " + quote_start(request_.text.substr(nearest_failure_));
  if (nearest_failure_ > at_) {
    bool is_token = nearest_pattern_ < tables_.lr.terminal_count;
    fault_.message +=
        " inside the " + (is_token ? tables_.lr.names[nearest_pattern_] : "skipped text") + " that starts here";
  }
  list_expected();
  return Outcome::kRejected;
}

void ReferenceDriver::list_expected() {
  const Framing& framing = tables_.framing;
  std::vector<SymbolId> symbols = parser_.expected();
  bool may_end = !symbols.empty() && symbols[0] == kEndToken;
  if (may_end && request_.stop == Stop::kListSeparator) {
    symbols[0] = framing.separator;
    symbols.push_back(framing.close);
  } else if (may_end && request_.stop == Stop::kSeparator && std::ranges::count(symbols, framing.separator) == 0) {
    symbols.push_back(framing.separator);
  }
  fault_.expected.clear();
  for (SymbolId symbol : symbols) fault_.expected.push_back(tables_.lr.names[symbol]);
}

}  // namespace shiftwork
