// Each step lexes among the lookaheads of the parser's state, in one DFA. Only where the winner cannot be shifted
// are the true candidates tried one by one. The errors are worded in reference_faults.cpp.
#include "engine/drive/reference_driver.h"

#include <algorithm>
#include <utility>

#include "engine/drive/pilot.h"

namespace shiftwork {

ReferenceDriver::ReferenceDriver(const TableSet& tables, uint64_t max_depth, std::pmr::memory_resource* memory)
    : tables_(tables),
      table_(tables.lexer.value()),
      lexer_(table_),
      parser_(tables.lr, max_depth, memory),
      modes_(table_),
      tokens_(memory),
      positions_(memory) {}

void ReferenceDriver::begin(const Request& request) {
  request_ = request;
  lexer_.set_text(request.text, request.offset);
  parser_.reset();
  modes_.reset();
  tokens_.clear();
  positions_.assign(1, 0);
  at_ = token_begin_ = furthest_ = stalls_ = 0;
  at_line_start_ = true;
  skipped_everything_ = false;
  nesting_ = 0;
  ended_by_ = kEndToken;
}

ReferenceDriver::Outcome ReferenceDriver::run(const Request& request) {
  begin(request);
  size_t first_line_end = request.stop == Stop::kLineEnd ? request.text.find('\n') : SIZE_MAX;

  for (;;) {
    if (is_piloted_) take_foretold();
    if (request.more_follows && request.text.find_first_not_of('\r', at_) == std::string_view::npos) {
      return Outcome::kNeedMore;
    }
    if (at_ == request.text.size() || at_line_end()) return finish(at_);
    if (at_ > first_line_end && tokens_.size() > request.max_spanning_tokens) {
      return refuse(at_, "the row has more cells than the header");
    }

    // The state's lookaheads include every candidate, so their winner is the winner if it is a candidate.
    Match match = lexer_.longest(lookahead_start(), at_);
    SymbolId token = kNone;
    for (bool exact = false;; exact = true) {
      token = match.pattern == kNone ? SymbolId{kNone} : token_of(match.pattern);
      if (match.reached_end && request.more_follows) {
        if (exact) return Outcome::kNeedMore;
      } else if (match.pattern == kNone) {
        if (exact) return fail_to_match();
      } else if (token == kNone) {
        break;
      } else if (ends_sentence(token)) {
        size_t begin = at_;
        if (!pass(match, kNone)) return Outcome::kRejected;
        ended_by_ = token;
        return finish(begin);
      } else {
        Step step = push(token);
        if (step == Step::kShifted) break;
        if (exact || step == Step::kTooDeep) return fail(step, token, at_);
      }
      match = match_candidates();
    }
    if (!pass(match, token)) return Outcome::kRejected;
    if (request.stop == Stop::kSeparator && tables_.framing.terminator(token) != nullptr && can_take(kEndToken)) {
      ended_by_ = token;
      return finish(at_);
    }
  }
}

uint32_t ReferenceDriver::lookahead_start() const {
  const StateId top = is_piloted_ ? pilot_->feed().top() : parser_.top();
  if (table_.modes.empty()) return table_.start_of_state[top];
  const LexerMode& mode = modes_.current();
  return table_.ignores_parser ? mode.start_of_all[at_line_start_]
                               : mode.start_of_state[2 * size_t{top} + at_line_start_];
}

// Moves past a match, which is recorded as `token` unless that is kNone. False, with a fault, if its action fails.
bool ReferenceDriver::pass(const Match& match, SymbolId token) {
  if (table_.modes.empty()) {
    if (token != kNone) add_token(token, at_, match.end);
    at_ = match.end;
    return true;
  }
  // Only patterns that give back what they match can stall, and a sound lexer does so a few times in a row.
  constexpr size_t kMostStalls = 10'000;
  const LexerAction& action = table_.actions[match.pattern];
  size_t head_end = lexer_.end_of_head(action, at_, match.end);
  size_t end = head_end - std::min<size_t>(action.leave, head_end - token_begin_);
  if (action.keep != kNone) end = std::min(end, token_begin_ + action.keep);
  stalls_ = end > furthest_ ? 0 : stalls_ + 1;
  furthest_ = std::max(furthest_, end);
  if (stalls_ > kMostStalls) return refuse(at_, "the lexer gives back what it matches here, again and again"), false;
  if (!act(action)) return false;
  if (token != kNone) add_token(token, token_begin_, end);
  // flex notes a line's start before an action can give text back.
  size_t last = table_.ignores_parser ? head_end : end;
  if (last > token_begin_) at_line_start_ = request_.text[last - 1] == '\n';
  at_ = end;
  if (!action.joins) token_begin_ = end;
  return true;
}

bool ReferenceDriver::act(const LexerAction& action) {
  if (!action.error.empty()) return refuse(at_, action.error), false;
  if (!modes_.follow(action, at_)) return refuse(at_, "this leaves a mode that was never entered"), false;
  return true;
}

bool ReferenceDriver::at_line_end() const {
  if (request_.stop != Stop::kLineEnd) return false;
  size_t after = request_.text.find_first_not_of('\r', at_);
  return after == std::string_view::npos || request_.text[after] == '\n';
}

// Whether `token` ends the sentence here without being part of it.
bool ReferenceDriver::ends_sentence(SymbolId token) {
  const Framing& framing = tables_.framing;
  if (request_.stop == Stop::kListSeparator) {
    return nesting_ == 0 && (token == framing.separator || token == framing.close) && can_take(kEndToken);
  }
  const Terminator* terminator = request_.stop == Stop::kSeparator ? framing.terminator(token) : nullptr;
  if (terminator == nullptr || (terminator->in_rules && can_take(token))) return false;
  return tokens_.empty() ? terminator->may_stand_alone : can_take(kEndToken);
}

bool ReferenceDriver::is_candidate(uint32_t pattern) {
  if (!table_.modes.empty()) {
    if (!std::ranges::binary_search(modes_.current().patterns, pattern)) return false;
    if (table_.actions[pattern].at_line_start && !at_line_start_) return false;
  }
  if (pattern == table_.gap_pattern) return tokens_.empty();
  SymbolId token = token_of(pattern);
  return token == kNone || table_.ignores_parser || can_take(token) || ends_sentence(token);
}

// The reserved word that the match of a name spells, or kNone.
uint32_t ReferenceDriver::reserved_word(SymbolId name, const Match& match) {
  auto entry = std::lower_bound(table_.reserved.begin(), table_.reserved.end(), ReservedWord{name, 0});
  for (; entry != table_.reserved.end() && entry->name == name; ++entry) {
    Match word = lexer_.longest(table_.start_of_pattern[entry->word], at_);
    if (word.pattern != kNone && word.end == match.end) return entry->word;
  }
  return kNone;
}

ReferenceDriver::Match ReferenceDriver::match_candidates() {
  Match best, barred;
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
    if (uint32_t word = reserved_word(token_of(pattern), match); word != kNone) {
      if (match.end > barred.end) barred = {word, match.end};
    } else if (best.pattern == kNone || match.end > best.end ||
               (match.end == best.end && table_.rank[pattern] < table_.rank[best.pattern])) {
      best = {pattern, match.end};
    }
  }
  // A reserved word is not cut into shorter tokens: it stands as itself, and is unexpected.
  if (barred.end > best.end) best = barred;
  best.reached_end = reached_end;
  return best;
}

void ReferenceDriver::add_token(SymbolId symbol, size_t begin, size_t end) {
  if (positions_.back() != begin) positions_.push_back(static_cast<uint32_t>(begin));
  auto index = static_cast<uint32_t>(positions_.size() - 1);
  positions_.push_back(static_cast<uint32_t>(end));
  tokens_.push_back({symbol, index, index + 1});
  nesting_ += tables_.framing.nesting_of(symbol);
}

// Runs the patterns `$end`, going on while they change the mode. Returns the outcome if they settle it.
std::optional<ReferenceDriver::Outcome> ReferenceDriver::close_modes(size_t at) {
  for (size_t left = modes_.depth() + table_.modes.size(); left > 0 && modes_.current().at_end != kNone; --left) {
    const LexerAction& action = table_.actions[modes_.current().at_end];
    if (action.token != kNone && (!modes_.in_main() || can_take(action.token))) {
      if (Step step = push(action.token); step != Step::kShifted) return fail(step, action.token, at);
      add_token(action.token, token_begin_, at_);
      token_begin_ = at_;
    }
    bool was_main = modes_.in_main() && modes_.depth() == 0;
    if (!act(action)) return Outcome::kRejected;
    if (action.changes.empty() || (was_main && modes_.in_main())) return std::nullopt;
  }
  if (table_.ignores_parser || (modes_.depth() == 0 && token_begin_ == at_)) return std::nullopt;
  return fail_in_open_mode();
}

ReferenceDriver::Outcome ReferenceDriver::finish(size_t at) {
  fault_.at = at;
  if (!table_.modes.empty()) {
    bool is_void = request_.stop == Stop::kSeparator && tokens_.empty() && modes_.in_main() && modes_.depth() == 0;
    if (std::optional<Outcome> outcome = is_void ? std::nullopt : close_modes(at)) return *outcome;
  }
  if (request_.stop == Stop::kSeparator && tokens_.empty()) return Outcome::kEmpty;
  if (request_.stop == Stop::kListSeparator && ended_by_ == kEndToken) return fail(Step::kUnexpected, kEndToken, at);
  Step step = push(kEndToken);
  if (step == Step::kAccepted) return Outcome::kAccepted;
  skipped_everything_ = tokens_.empty();
  return fail(step, kEndToken, at);
}

}  // namespace shiftwork
