// %reserved: pairs each word with the tokens that must not match it.
//
// Taking the word out of the name's pattern would not do, since `if` would then be read as the names `i` and `f`.
// So the word stays a token, which the lexer tries wherever it tries the name.
#include <fmt/format.h>

#include <algorithm>

#include "engine/tables/lexer_table.h"
#include "tablegen/reader/syntax.h"

namespace shiftwork::lr_syntax {
namespace {

// Free text, such as the inside of a string, can hold a blank. A name cannot.
bool looks_like_name(const Symbol& symbol) {
  if (!symbol.pattern || symbol.pattern->literal) return false;
  const Dfa& dfa = *symbol.pattern->dfa;
  bool starts_with_blank = dfa.step(dfa.start, ' ') != 0;
  for (unsigned first = 'A'; first <= 'z'; ++first) {
    if (dfa.step(dfa.step(dfa.start, first), ' ') != 0) return false;
  }
  return !starts_with_blank;
}

// Whether `name` matches the word, and other text too.
bool covers_word(const Symbol& name, const Symbol& word) {
  if (!name.pattern || !word.pattern) return false;
  const Dfa &names = *name.pattern->dfa, &words = *word.pattern->dfa;
  if (word.pattern->literal) return intersect(names, words).start != 0;
  return !shortest_difference(words, names) && shortest_difference(names, words);
}

// A word that no %token places must be known in the modes of its name.
void share_modes(SymbolId word, SymbolId name, Grammar& grammar) {
  auto rule_of_word = std::ranges::find(grammar.lexer_rules, word, [](const LexerRule& r) { return r.action.token; });
  if (rule_of_word == grammar.lexer_rules.end()) return;
  for (const LexerRule& rule : grammar.lexer_rules) {
    if (rule.action.token != name) continue;
    for (uint32_t mode : rule.modes) {
      bool is_known = std::ranges::any_of(grammar.lexer_rules, [&](const LexerRule& other) {
        return other.action.token == word && std::ranges::count(other.modes, mode) != 0;
      });
      if (!is_known) rule_of_word->modes.push_back(mode);
    }
  }
}

}  // namespace

void quote_reserved_words(File& file) {
  for (const ReservedText& reserved : file.reserved) {
    for (MentionId id : reserved.words) {
      Mention& word = file.mentions[id];
      auto declares = [&](const TokenDeclaration& token) {
        return file.mentions[token.name].spelling == word.spelling;
      };
      if (word.pattern || std::ranges::any_of(file.tokens, declares)) continue;
      word.pattern = {Regex::literal(word.spelling), word.where, '"' + word.spelling + '"', word.spelling, false, true};
      word.spelling = word.pattern->spelling;
    }
  }
}

void resolve_reserved(const File& file, const std::vector<SymbolId>& symbol_of, Grammar& grammar) {
  auto tokens = [&](const std::vector<MentionId>& written, auto by_default) {
    std::vector<SymbolId> symbols;
    for (MentionId id : written) {
      if (!grammar.symbols[symbol_of[id]].pattern) {
        throw grammar.error(file.mentions[id].where, "%reserved needs a token with a pattern here");
      }
      symbols.push_back(symbol_of[id]);
    }
    for (SymbolId token = 1; token < grammar.terminal_count && written.empty(); ++token) {
      if (by_default(grammar.symbols[token])) symbols.push_back(token);
    }
    return symbols;
  };
  auto is_keyword = [](const Symbol& symbol) {
    return symbol.pattern && symbol.pattern->literal && std::ranges::any_of(*symbol.pattern->literal, is_word_byte);
  };
  for (const ReservedText& reserved : file.reserved) {
    std::vector<SymbolId> names = tokens(reserved.names, looks_like_name), words = tokens(reserved.words, is_keyword);
    for (size_t i = 0; i < words.size(); ++i) {
      size_t before = grammar.reserved.size();
      for (SymbolId name : names) {
        if (name == words[i] || !covers_word(grammar.symbols[name], grammar.symbols[words[i]])) continue;
        grammar.reserved.push_back({name, words[i]});
        share_modes(words[i], name, grammar);
      }
      if (grammar.reserved.size() > before || reserved.words.empty()) continue;
      const Mention& word = file.mentions[reserved.words[i]];
      grammar.warnings.push_back(
          {word.where, fmt::format("no name matches {}, so reserving it changes nothing; to say which token is the "
                                   "name, write `%reserved NAME: \"word\"`",
                                   word.spelling)});
    }
  }
  std::ranges::sort(grammar.reserved);
  grammar.reserved.erase(std::unique(grammar.reserved.begin(), grammar.reserved.end()), grammar.reserved.end());
}

}  // namespace shiftwork::lr_syntax
