// What may surround the pattern of a %token, %skip or %more: `^ PATTERN (?= PATTERN) -> ACTION, ACTION`.
#include "tablegen/reader/syntax.h"

namespace shiftwork::lr_syntax {
namespace {

void read_lexer_action(GrammarScanner& in, MatchText& match) {
  auto change_to = [&](ModeChange::Kind kind) {
    SourceLocation where = in.where();
    match.changes.push_back({kind, {in.name("a mode's name"), where}});
  };
  if (in.accept_word("push")) {
    change_to(ModeChange::kPush);
  } else if (in.accept_word("mode")) {
    change_to(ModeChange::kSet);
  } else if (in.accept_word("pop")) {
    match.changes.push_back({ModeChange::kPop});
  } else if (in.accept_word("more")) {
    match.action.joins = true;
  } else if (in.accept_word("keep")) {
    match.action.keep = static_cast<uint32_t>(in.number(0, UINT16_MAX));
  } else if (in.accept_word("leave")) {
    match.action.leave = static_cast<uint32_t>(in.number(1, UINT16_MAX));
  } else if (in.accept_word("error")) {
    SourceLocation where = in.where();
    match.action.error = in.quoted();
    if (match.action.error.empty()) in.fail(where, "an error needs a message");
  } else {
    in.fail_expecting("push MODE, pop, mode MODE, more, keep N, leave N or error \"message\"");
  }
}

}  // namespace

bool MatchText::is_plain() const {
  return modes.empty() && changes.empty() && !context && !at_end && action == LexerAction{};
}

void read_match(GrammarScanner& in, const Fragments& fragments, MatchText& match) {
  match.where = in.where();
  match.at_end = in.accept_word("$end");
  if (match.at_end) return;
  match.action.at_line_start = in.accept("^");
  match.pattern = read_pattern(in, fragments);
}

void read_match_suffix(GrammarScanner& in, const Fragments& fragments, MatchText& match) {
  if (!match.at_end && !match.context && in.accept("(?=")) {
    match.context = read_pattern(in, fragments);
    in.expect(")");
  }
  if (!in.accept("->")) return;
  do read_lexer_action(in, match);
  while (in.accept(","));
}

}  // namespace shiftwork::lr_syntax
