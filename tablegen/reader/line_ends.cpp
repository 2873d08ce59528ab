// Where the lexer sees line ends, a grammar written for LF must read CRLF alike. So in patterns that do not mention
// CR, an LF may have a CR before it, and a token that stops at an LF stops before that CR.
#include <algorithm>
#include <map>

#include "tablegen/reader/syntax.h"

namespace shiftwork::lr_syntax {
namespace {

constexpr uint8_t kUnremarkableByte = 1;

bool mentions_byte(const Dfa& dfa, uint8_t byte) { return dfa.class_of[byte] != dfa.class_of[kUnremarkableByte]; }

// A state is the old one, and just after a CR also the one before it.
Dfa with_crlf(const Dfa& dfa, bool widens_lf, bool drops_last_cr) {
  using State = std::pair<uint32_t, uint32_t>;
  std::vector<State> states{{0, 0}, {dfa.start, 0}};
  std::map<State, uint32_t> numbers{{states[0], 0}, {states[1], 1}};
  Dfa result{.start = 1, .class_count = dfa.class_count + 2, .class_of = dfa.class_of, .next = {}, .accepting = {}};
  result.class_of['\r'] = static_cast<uint8_t>(dfa.class_count);
  result.class_of['\n'] = static_cast<uint8_t>(dfa.class_count + 1);
  auto names_lf = [&](uint32_t state) {
    return widens_lf && dfa.step(state, '\n') != 0 && dfa.step(state, '\n') != dfa.step(state, kUnremarkableByte);
  };
  for (size_t index = 0; index < states.size(); ++index) {
    auto [state, before_cr] = states[index];
    bool stops_at_lf = before_cr != 0 && dfa.step(before_cr, '\n') == 0 && dfa.step(state, '\n') == 0;
    result.accepting.push_back(dfa.accepting[state] != 0 && !(drops_last_cr && stops_at_lf));
    for (uint32_t c = 0; c < result.class_count; ++c) {
      State target = c < dfa.class_count    ? State(dfa.next[state * dfa.class_count + c], 0)
                     : c == dfa.class_count ? State(dfa.step(state, '\r'), state)
                                            : State(dfa.step(names_lf(before_cr) ? before_cr : state, '\n'), 0);
      auto [entry, is_new] = numbers.try_emplace(target, states.size());
      if (is_new) states.push_back(target);
      result.next.push_back(entry->second);
    }
  }
  return minimize(result);
}

// What drops a token's last LF must drop its CR too.
void strip_cr_with_lf(Symbol& token) {
  const Dfa& dfa = *token.pattern->dfa;
  bool ends_in_lf = true;
  for (uint32_t state = 1; state < dfa.state_count(); ++state) {
    for (unsigned byte = 0; byte < 256; ++byte) ends_in_lf &= byte == '\n' || dfa.accepting[dfa.step(state, byte)] == 0;
  }
  for (TokenValue& value : token.values) {
    Conversion& conversion = value.conversion;
    if (conversion.strip_front.find('\n') != std::string::npos) conversion.strip_front += '\r';
    bool drops_lf = conversion.strip_back.find('\n') != std::string::npos || (ends_in_lf && conversion.trim_back == 1);
    if (drops_lf) conversion.strip_back += '\r';
  }
}

}  // namespace

void accept_crlf(Grammar& grammar) {
  const RecordDeclaration& records = grammar.records;
  bool sees_line_ends =
      records.kind == RecordKind::kEnding || records.kind == RecordKind::kFile || records.line_count != 0;
  if (!sees_line_ends || grammar.flex_matching) return;
  std::vector<std::pair<Pattern*, bool>> patterns;  // and whether it is a token's
  for (Symbol& symbol : grammar.symbols) {
    if (symbol.pattern) patterns.emplace_back(&*symbol.pattern, true);
  }
  for (Pattern& skip : grammar.skips) patterns.emplace_back(&skip, false);
  for (LexerRule& rule : grammar.lexer_rules) {
    if (rule.pattern.dfa && !rule.head && !rule.action.gives_back())
      patterns.emplace_back(&rule.pattern, rule.action.token != kNone);
  }
  bool handles_cr = false, takes_lf = records.kind == RecordKind::kEnding;
  for (auto [pattern, is_token] : patterns) {
    const Dfa& dfa = *pattern->dfa;
    handles_cr |= mentions_byte(dfa, '\r') && dfa.matches("\r");
    takes_lf |= dfa.step(dfa.start, '\n') != 0 && (mentions_byte(dfa, '\n') || mentions_byte(dfa, '\r'));
  }
  auto is_for_lf = [](const Dfa& dfa) {
    return mentions_byte(dfa, '\n') && !mentions_byte(dfa, '\r') && dfa.class_count + 2 <= 256;
  };
  for (Symbol& symbol : grammar.symbols) {
    if (symbol.pattern && is_for_lf(*symbol.pattern->dfa)) strip_cr_with_lf(symbol);
  }
  for (auto [pattern, is_token] : patterns) {
    if (!is_for_lf(*pattern->dfa)) continue;
    bool widens_lf = !handles_cr || !pattern->dfa->matches("\n");
    pattern->dfa = std::make_shared<const Dfa>(with_crlf(*pattern->dfa, widens_lf, is_token && takes_lf));
  }
}

void warn_of_line_ends(Grammar& grammar) {
  const RecordDeclaration& records = grammar.records;
  if (records.kind != RecordKind::kLine && records.kind != RecordKind::kStarting) return;
  auto is_line_end = [&](SymbolId symbol) {
    const std::optional<Pattern>& pattern = grammar.symbols[symbol].pattern;
    return pattern && pattern->literal == "\n";
  };
  auto may_lack_it = [&](const Rule& rule) {
    return rule.lhs == grammar.start() && (rule.rhs.empty() || !is_line_end(rule.rhs.back()));
  };
  SourceLocation where = grammar.symbols[grammar.start()].where;
  if (std::ranges::none_of(grammar.rules, may_lack_it)) {
    grammar.warnings.push_back({where, "a record's last line end is not part of it; leave the last '\\n' out"});
  }
  auto takes_line_end = [](const Pattern& pattern) {
    for (uint32_t state = 1; pattern.dfa && state < pattern.dfa->state_count(); ++state) {
      if (pattern.dfa->step(state, '\n') != 0) return true;
    }
    return false;
  };
  if (records.line_count > 1 && std::ranges::none_of(grammar.skips, takes_line_end) &&
      std::ranges::none_of(grammar.lexer_rules, takes_line_end, &LexerRule::pattern) &&
      std::ranges::none_of(grammar.symbols,
                           [&](auto& symbol) { return symbol.pattern && takes_line_end(*symbol.pattern); })) {
    grammar.warnings.push_back({where, "nothing matches the ends of a record's lines; write '\\n' between them"});
  }
}

}  // namespace shiftwork::lr_syntax
