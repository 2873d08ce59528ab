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

struct TokenDeclaration {
  MentionId name = kNone;
  std::optional<PatternText> pattern;
  std::vector<TokenValue> values;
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
  char repeat = 0;  // '*', '+' or '?'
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
  std::vector<PatternText> skips;
  std::vector<Definition> definitions;
  Fragments fragments;  // of %define, and tokens' patterns
  MentionId start = kNone, open = kNone, separator = kNone, close = kNone;
};

// The passes, in order. Declarations that name no symbol go straight into `grammar`.
void read_declarations(GrammarScanner& in, File& file, Grammar& grammar);
void read_rules(GrammarScanner& in, File& file);
// Adds the written symbols to `grammar`, and returns the symbol of each mention.
std::vector<SymbolId> resolve_symbols(const File& file, Grammar& grammar);
void expand_rules(const File& file, const std::vector<SymbolId>& symbol_of, Grammar& grammar);

// Their parts.
PatternText read_pattern(GrammarScanner& in, const Fragments& fragments, bool starts_records = false);
MentionId read_mention(GrammarScanner& in, File& file);
std::string read_field_name(GrammarScanner& in);
Conversion read_conversion(GrammarScanner& in);
std::shared_ptr<const Dfa> compile_pattern(const PatternText& pattern, const Grammar& grammar);

}  // namespace shiftwork::lr_syntax
