// How the reference driver words what it rejects: what it found, and what the grammar allows there.
#include <fmt/format.h>

#include <algorithm>

#include "engine/drive/reference_driver.h"
#include "engine/drive/wording.h"

namespace shiftwork {

const std::string& ReferenceDriver::name_of(SymbolId token) const {
  bool described = token < table_.descriptions.size() && !table_.descriptions[token].empty();
  return described ? table_.descriptions[token] : tables_.lr.names[token];
}

ReferenceDriver::Outcome ReferenceDriver::refuse(size_t at, std::string message) {
  fault_ = {at, std::move(message)};
  return Outcome::kRejected;
}

ReferenceDriver::Outcome ReferenceDriver::fail(Step step, SymbolId token, size_t at) {
  if (is_piloted_) return Outcome::kRejected;
  refuse(at, parser_.describe(step, token));
  if (step == Step::kTooDeep) return Outcome::kTooDeep;
  list_expected();
  if (step != Step::kUnexpected) return Outcome::kRejected;
  if (token != kEndToken) {
    auto bars_a_candidate = [&](const ReservedWord& entry) {
      return entry.word == token && parser_.can_take(entry.name);
    };
    bool is_reserved = std::ranges::any_of(table_.reserved, bars_a_candidate);
    fault_.message = fmt::format("unexpected {}{}", name_of(token), is_reserved ? ", a reserved word" : "");
  } else if (request_.stop == Stop::kListSeparator) {
    fault_.message = "unexpected end of file inside the list";
  }
  fault_.message += expectation(fault_.expected);
  return Outcome::kRejected;
}

ReferenceDriver::Outcome ReferenceDriver::fail_in_open_mode() {
  if (modes_.depth() == 0) return refuse(token_begin_, "the record ends inside the token that starts here");
  return refuse(modes_.pushed_at(),
                fmt::format("the record ends inside the {} that starts here", modes_.current().name));
}

// The candidate that would match here, were it not a "word" with a letter right after it. Else kNone.
uint32_t ReferenceDriver::word_without_boundary() {
  if (!has_words_) {
    has_words_ = false;
    for (size_t i = 0; i < table_.accepts.size(); i += 2) *has_words_ |= table_.accepts[i] != table_.accepts[i + 1];
  }
  for (uint32_t pattern = 1; *has_words_ && pattern < table_.pattern_count(); ++pattern) {
    uint32_t state = table_.start_of_pattern[pattern];
    for (size_t at = at_; at < request_.text.size() && state != LexerTable::kDead; ++at) {
      const uint32_t* accepts = &table_.accepts[2 * size_t{state}];
      if (accepts[0] != accepts[1] && is_word_byte(request_.text[at]) && is_candidate(pattern)) return pattern;
      // Words are short, and other patterns need not be followed far.
      state = at - at_ < 256 ? table_.step(state, request_.text[at]) : LexerTable::kDead;
    }
  }
  return kNone;
}

ReferenceDriver::Outcome ReferenceDriver::fail_to_match() {
  if (is_piloted_) return Outcome::kRejected;
  // A token that the grammar allows here, but whose reductions never end, is no candidate either.
  Match lookahead = lexer_.longest(lookahead_start(), at_);
  SymbolId token = lookahead.pattern == kNone ? SymbolId{kNone} : token_of(lookahead.pattern);
  if (token != kNone && !parser_.can_take(token) && parser_.push(token) == Step::kEndless) {
    return fail(Step::kEndless, token, at_);
  }
  std::string_view rest = request_.text.substr(nearest_failure_);
  refuse(at_, rest.empty() ? "the text ends" : "unexpected " + quote_start(rest));
  list_expected();
  if (nearest_failure_ == at_) {
    fault_.message += expectation(fault_.expected);
  } else if (uint32_t word = word_without_boundary(); word != kNone && token_of(word) != kNone) {
    fault_.message = fmt::format("unexpected {}: {} must be followed by a word boundary",
                                 quote_start(request_.text.substr(at_)), name_of(token_of(word)));
  } else {
    fault_.message += inside_nearest_pattern();
  }
  return Outcome::kRejected;
}

const std::string& ReferenceDriver::inside_nearest_pattern() {
  uint32_t state = table_.start_of_pattern[nearest_pattern_];
  for (char byte : request_.text.substr(at_, nearest_failure_ - at_)) state = table_.step(state, byte);
  std::string& words = inside_words_[{nearest_pattern_, state}];
  if (!words.empty()) return words;
  SymbolId token = token_of(nearest_pattern_);
  std::string name = token == kNone ? "skipped text" : name_of(token);
  for (std::string_view article : {"a ", "an ", "the "}) {
    if (name.starts_with(article)) name.erase(0, article.size());
  }
  return words =
             fmt::format(" inside the {} that starts here{}", name, expectation(fixed_continuations(table_, state)));
}

void ReferenceDriver::list_expected() {
  const Framing& framing = tables_.framing;
  std::vector<SymbolId> symbols = parser_.expected();
  bool may_end = !symbols.empty() && symbols[0] == kEndToken;
  if (may_end && request_.stop == Stop::kListSeparator) {
    symbols[0] = framing.separator;
    symbols.push_back(framing.close);
  } else if (may_end && request_.stop == Stop::kSeparator) {
    for (const Terminator& terminator : framing.terminators) symbols.push_back(terminator.token);
  }
  fault_.expected.clear();
  fault_.expected.reserve(symbols.size());
  for (SymbolId symbol : symbols) {
    const std::string& name = name_of(symbol);
    if (std::ranges::find(fault_.expected, name) == fault_.expected.end()) fault_.expected.push_back(name);
  }
}

}  // namespace shiftwork
