// Gives every name and literal its symbol, and every token its pattern.
#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "tablegen/reader/syntax.h"

namespace shiftwork::lr_syntax {
namespace {

// Equal for patterns that are one token, and unlike any name.
std::string pattern_key(const PatternText& pattern) {
  if (!pattern.literal) return "/" + pattern.spelling;
  std::string text = *pattern.literal;
  if (!pattern.ignore_case) return "'" + text;
  std::transform(text.begin(), text.end(), text.begin(), [](uint8_t c) { return std::tolower(c); });
  return "\"" + text;
}

class SymbolResolver {
 public:
  SymbolResolver(const File& file, Grammar& grammar) : file_(file), grammar_(grammar) {}

  std::vector<SymbolId> resolve() {
    collect_token_names();
    add_symbol("$end", "$end", {});
    for (const Mention& mention : file_.mentions) add_terminal(mention);
    grammar_.terminal_count = grammar_.symbols.size();
    add_symbol("$accept", "$accept", {});
    for (const Definition& definition : file_.definitions) add_nonterminal(file_.mentions[definition.name]);
    for (const Mention& mention : file_.mentions) symbol_of_.push_back(find(mention));
    apply_precedence();
    apply_records();
    apply_descriptions();
    for (const MatchText& skip : file_.skips) {
      if (!file_.has_lexer_rules) grammar_.skips.push_back(token_pattern(*skip.pattern, "%skip"));
    }
    warn_of_missing_patterns();
    return std::move(symbol_of_);
  }

 private:
  // A literal that a %token declares goes by that token's name.
  std::string key_of(const Mention& mention) const {
    if (!mention.pattern) return mention.spelling;
    std::string key = pattern_key(*mention.pattern);
    auto named = name_of_pattern_.find(key);
    return named == name_of_pattern_.end() ? key : named->second;
  }

  void collect_token_names() {
    for (const TokenDeclaration& token : file_.tokens) {
      const Mention& name = file_.mentions[token.name];
      const TokenDeclaration*& known = declarations_[key_of(name)];
      const std::optional<PatternText>& pattern = token.match.pattern;
      // With lexer rules a token can have several patterns, but still one conversion.
      auto says_more = [&](const TokenDeclaration& declaration) {
        return (declaration.match.pattern && !file_.has_lexer_rules) || !declaration.values.empty();
      };
      if (known != nullptr && says_more(token) && says_more(*known)) {
        throw grammar_.error(name.where,
                             fmt::format("the token {} is already declared on line {}; {}", name.spelling,
                                         file_.mentions[known->name].where.line,
                                         file_.has_lexer_rules ? "give its conversion once" : "join patterns with |"));
      }
      if (known == nullptr || says_more(token)) known = &token;
      if (pattern && !grammar_.flex_matching) name_of_pattern_.try_emplace(pattern_key(*pattern), name.spelling);
    }
    for (const PrecedenceLevel& level : file_.levels) {
      for (MentionId token : level.tokens) declarations_.try_emplace(key_of(file_.mentions[token]), nullptr);
    }
  }

  Symbol& add_symbol(const std::string& key, const std::string& name, SourceLocation where) {
    symbols_.emplace(key, grammar_.symbols.size());
    return grammar_.symbols.emplace_back(Symbol{.name = name, .where = where});
  }

  void add_terminal(const Mention& mention) {
    std::string key = key_of(mention);
    auto declared = declarations_.find(key);
    if (!mention.pattern && declared == declarations_.end()) return;
    if (!symbols_.contains(key)) {
      const TokenDeclaration* token = declared == declarations_.end() ? nullptr : declared->second;
      const Mention& name = token != nullptr ? file_.mentions[token->name] : mention;
      Symbol& symbol = add_symbol(key, name.spelling, name.where);
      const std::optional<PatternText>& pattern =
          token != nullptr && token->match.pattern ? token->match.pattern : name.pattern;
      if (pattern && !file_.has_lexer_rules) symbol.pattern = token_pattern(*pattern, "the token " + symbol.name);
      if (pattern && pattern->literal && !name.pattern) symbol.alias = pattern->spelling;
      if (token != nullptr) symbol.values = token->values;
    }
    Symbol& symbol = grammar_.symbols[symbols_[key]];
    if (!mention.pattern || !symbol.pattern) return;
    symbol.pattern->whole_word |= is_whole_word(*mention.pattern);
    if (symbol.alias.empty() && mention.spelling != symbol.name) symbol.alias = mention.spelling;
  }

  bool is_whole_word(const PatternText& text) const { return text.is_word && !file_.skips.empty(); }

  Pattern token_pattern(const PatternText& text, const std::string& owner) const {
    Pattern pattern{compile_pattern(text, grammar_), text.literal, is_whole_word(text), text.where};
    refuse_empty_match(pattern, owner, grammar_);
    return pattern;
  }

  void add_nonterminal(const Mention& name) {
    auto found = symbols_.find(name.spelling);
    if (found == symbols_.end()) {
      add_symbol(name.spelling, name.spelling, name.where);
    } else if (grammar_.is_terminal(found->second)) {
      throw grammar_.error(name.where, name.spelling + " is declared as a token, so it cannot have rules");
    }
  }

  SymbolId find(const Mention& mention) const {
    if (auto found = symbols_.find(key_of(mention)); found != symbols_.end()) return found->second;
    std::vector<std::string> known;
    for (const Symbol& symbol : grammar_.symbols) known.push_back(symbol.name);
    std::string hint = file_.fragments.contains(mention.spelling) ? "; a %define is only a part of patterns"
                                                                  : did_you_mean(mention.spelling, known);
    throw grammar_.error(mention.where,
                         fmt::format("undefined symbol {}: it has no rule and no %token{}", mention.spelling, hint));
  }

  void apply_precedence() {
    for (uint32_t level = 0; level < file_.levels.size(); ++level) {
      for (MentionId token : file_.levels[level].tokens) {
        Symbol& symbol = grammar_.symbols[symbol_of_[token]];
        if (symbol.precedence != 0) {
          throw grammar_.error(file_.mentions[token].where, symbol.name + " already has a precedence");
        }
        symbol.precedence = level + 1;
        symbol.associativity = file_.levels[level].associativity;
      }
    }
  }

  void apply_records() {
    auto token = [&](MentionId id) -> SymbolId {
      if (id == kNone) return grammar_.records.kind == RecordKind::kElements ? kEndToken : kNone;
      if (has_pattern(id)) return symbol_of_[id];
      throw grammar_.error(file_.mentions[id].where, "%records needs a token with a pattern here");
    };
    grammar_.records.open = token(file_.open);
    grammar_.records.separator = token(file_.separator);
    grammar_.records.close = token(file_.close);
    for (MentionId id : file_.terminators) grammar_.records.terminators.push_back(token(id));
  }

  void apply_descriptions() {
    for (const DescriptionText& description : file_.descriptions) {
      SymbolId token = symbol_of_[description.token];
      if (!grammar_.is_terminal(token)) {
        throw grammar_.error(file_.mentions[description.token].where, "%describe needs a token");
      }
      grammar_.symbols[token].description = description.text;
    }
  }

  bool has_pattern(MentionId id) const {
    if (grammar_.symbols[symbol_of_[id]].pattern || file_.mentions[id].pattern) return true;
    return file_.has_lexer_rules && std::ranges::any_of(file_.tokens, [&](const TokenDeclaration& token) {
             return symbol_of_[token.name] == symbol_of_[id] && (token.match.pattern || token.match.at_end);
           });
  }

  // In a grammar with regexes, a token without a pattern is most likely an oversight.
  void warn_of_missing_patterns() {
    bool reads_text = !file_.skips.empty() || std::any_of(file_.tokens.begin(), file_.tokens.end(), [](auto& token) {
      return token.match.pattern && !token.match.pattern->literal;
    });
    if (!reads_text || grammar_.flex_matching) return;
    for (const TokenDeclaration& token : file_.tokens) {
      const Symbol& symbol = grammar_.symbols[symbol_of_[token.name]];
      if (has_pattern(token.name) || symbol.precedence != 0) continue;
      grammar_.warnings.push_back(
          {symbol.where, symbol.name + " has no pattern, so a grammar that uses it cannot read text"});
    }
  }

  const File& file_;
  Grammar& grammar_;
  std::unordered_map<std::string, const TokenDeclaration*> declarations_;  // null where only a precedence declares it
  std::unordered_map<std::string, std::string> name_of_pattern_;
  std::unordered_map<std::string, SymbolId> symbols_;
  std::vector<SymbolId> symbol_of_;
};

}  // namespace

std::vector<SymbolId> resolve_symbols(const File& file, Grammar& grammar) {
  return SymbolResolver(file, grammar).resolve();
}

}  // namespace shiftwork::lr_syntax
