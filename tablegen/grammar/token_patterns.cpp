#include "tablegen/grammar/token_patterns.h"

#include <algorithm>

#include "tablegen/regex/regex.h"

namespace shiftwork {

void unite_token_patterns(Grammar& grammar) {
  for (const LexerRule& rule : grammar.lexer_rules) {
    if (rule.action.token == kNone || !rule.pattern.dfa) continue;
    Pattern own = rule.pattern;
    if (rule.head) own.dfa = rule.head;
    std::optional<Pattern>& all = grammar.symbols[rule.action.token].pattern;
    if (!all) {
      all = own;
    } else if (!own.literal || own.literal != all->literal) {
      try {
        all->dfa = std::make_shared<const Dfa>(complement(intersect(complement(*all->dfa), complement(*own.dfa))));
      } catch (const RegexError& error) {
        throw grammar.error(grammar.symbols[rule.action.token].where, error.what());
      }
      all->literal.reset();
    }
  }
}

bool text_fits_pattern(const Grammar& grammar, SymbolId token) {
  return std::ranges::none_of(grammar.lexer_rules, [&](const LexerRule& rule) {
    return rule.action.joins || (rule.action.token == token && rule.action.gives_back());
  });
}

}  // namespace shiftwork
