// A .lr file as written: names are not yet resolved, nor repetitions expanded.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tablegen/grammar/grammar.h"
#include "tablegen/grammar/scanner.h"
#include "tablegen/regex/regex.h"

namespace shiftwork::lr_syntax {

struct PatternText {
  RegexPtr regex;
  SourceLocation where;
  std::string spelling;
  std::optional<std::string> literal;
  bool ignore_case = false;  // of a literal
  bool is_word = false;      // consists of "double-quoted" literals that end in a word byte
};

// A name, or a literal or regex that stands for a token.
struct Mention {
  std::string spelling;
  SourceLocation where;
  std::optional<PatternText> pattern;
};

using MentionId = uint32_t;  // an index into File::mentions

constexpr uint32_t kEveryMode = kNone;

// What a %token, %skip or %more matches, and what the match does.
struct MatchText {
  struct Change {
    ModeChange::Kind kind;
    SourceText mode;
  };

  std::optional<PatternText> pattern, context;
  bool at_end = false;          // `$end` stands in place of the pattern
  std::vector<uint32_t> modes;  // those of the last %mode; none for the main one
  std::vector<Change> changes;
  LexerAction action;  // without its token and its changes
  SourceLocation where;

  // Whether a lexer without modes can do it.
  bool is_plain() const;
};

struct TokenDeclaration {
  MentionId name = kNone;
  MatchText match;
  std::vector<TokenValue> values;
};

// Where either list is empty, the grammar's names or keywords are meant.
struct ReservedText {
  std::vector<MentionId> names, words;
};

struct DescriptionText {
  MentionId token;
  std::string text;
};

struct PrecedenceLevel {
  Associativity associativity;
  std::vector<MentionId> tokens;
};

struct Alternative;

struct Item {
  std::string label;
  MentionId symbol = kNone;  // kNone for a group
  std::vector<Alternative> group;
  char repeat = 0;               // '*', '+', '?', '{' for a count or '%' for a separated list
  uint32_t least = 0, most = 0;  // of a count; kNone is no limit
  std::vector<Item> separator;   // of a separated list: one item
  SourceLocation where;
};

struct Alternative {
  std::vector<Item> items;
  MentionId precedence = kNone;
  std::string conversion_spelling;
  Rule rule;  // all but its symbols and their labels
};

struct Definition {
  MentionId name;
  std::vector<Alternative> alternatives;
};

using Fragments = std::map<std::string, PatternText, std::less<>>;

struct File {
  std::vector<Mention> mentions;  // in source order
  std::vector<TokenDeclaration> tokens;
  std::vector<PrecedenceLevel> levels;
  std::vector<MatchText> skips;  // and %more
  std::vector<ReservedText> reserved;
  std::vector<DescriptionText> descriptions;
  std::vector<MentionId> terminators;
  bool has_lexer_rules = false;  // a plain lexer will not do
  std::vector<Definition> definitions;
  std::map<std::string, std::string> redefined;  // patterns to read in place of those of these %defines
  Fragments fragments;                           // of %define, and tokens' patterns
  MentionId start = kNone, open = kNone, separator = kNone, close = kNone;
};

// The passes, in order. Declarations that name no symbol go straight into `grammar`.
void read_declarations(GrammarScanner& in, File& file, Grammar& grammar);
void read_rules(GrammarScanner& in, File& file);
// In %reserved, a bare word that is no token stands for itself.
void quote_reserved_words(File& file);
// Adds the written symbols to `grammar`, and returns the symbol of each mention.
std::vector<SymbolId> resolve_symbols(const File& file, Grammar& grammar);
// Only where the file has lexer rules.
void resolve_modes(const File& file, const std::vector<SymbolId>& symbol_of, Grammar& grammar);
void resolve_reserved(const File& file, const std::vector<SymbolId>& symbol_of, Grammar& grammar);
void accept_crlf(Grammar& grammar);
void expand_rules(const File& file, const std::vector<SymbolId>& symbol_of, Grammar& grammar);
void warn_of_line_ends(Grammar& grammar);

// Their parts.
PatternText read_pattern(GrammarScanner& in, const Fragments& fragments, bool starts_records = false);
void read_match(GrammarScanner& in, const Fragments& fragments, MatchText& match);
void read_match_suffix(GrammarScanner& in, const Fragments& fragments, MatchText& match);
MentionId read_mention(GrammarScanner& in, File& file);
std::string read_field_name(GrammarScanner& in);
Conversion read_conversion(GrammarScanner& in);
std::shared_ptr<const Dfa> compile_pattern(const PatternText& pattern, const Grammar& grammar);
// `owner` is "%skip" or "the token NAME".
void refuse_empty_match(const Pattern& pattern, const std::string& owner, const Grammar& grammar);

}  // namespace shiftwork::lr_syntax
