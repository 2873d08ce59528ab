// A grammar as read from a .lr or Bison file, with repetition and groups already turned into helper rules.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/tables/conversion.h"
#include "engine/tables/framing.h"
#include "engine/tables/lexer_rules.h"
#include "engine/tables/lr_table.h"
#include "shiftwork/error.h"
#include "tablegen/regex/dfa.h"

namespace shiftwork {

struct Regex;

enum class Associativity : uint8_t { kNone, kLeft, kRight, kNonassoc };  // kNone: %precedence, or no precedence
enum class Method : uint8_t { kLr0, kSlr, kLalr, kIelr, kLr1 };

// What a token or a %skip matches. It never matches the empty string.
struct Pattern {
  std::shared_ptr<const Dfa> dfa;
  std::optional<std::string> literal;  // the text of 'x' or "text"
  bool whole_word = false;             // does not match just before a letter, digit or '_'
  SourceLocation where;                // the earlier declaration wins a tie
};

constexpr uint32_t kMaxModes = 1000;

// One pattern of a lexer that has modes or actions.
struct LexerRule {
  Pattern pattern;                           // with its trailing context; without a `dfa` it matches the record's end
  std::shared_ptr<const Dfa> head, context;  // the two parts, where there is a trailing context
  std::vector<uint32_t> modes;
  LexerAction action;  // without the start states, which the lexer's builder sets
};

// `label` is empty unless the token feeds several fields: `as { facility: int div(8), severity: int mod(8) }`.
struct TokenValue {
  std::string label;
  Conversion conversion;
};

// The construct that a helper nonterminal stands for.
enum class Helper : uint8_t { kNone, kGroup, kOptional, kRepeat, kMidRuleAction };

struct Symbol {
  std::string name;   // as spelled in the grammar: ID, '+', "nil"
  std::string alias;  // Bison's "string" alias, with its quotes
  SourceLocation where;
  uint32_t precedence = 0;  // 0 is none; higher binds tighter
  Associativity associativity = Associativity::kNone;
  std::optional<Pattern> pattern;
  std::vector<TokenValue> values;  // none means plain text
  Helper helper = Helper::kNone;
  std::string description;  // %describe: what messages call it
};

// Text that another pass reads.
struct SourceText {
  std::string text;
  SourceLocation where;
};

struct Rule {
  SymbolId lhs = 0;
  std::vector<SymbolId> rhs;
  SourceLocation where;
  SymbolId precedence_token = kNone;  // from %prec, else the last terminal
  bool useless = false;               // takes no part in any sentence
  // Empty, or one per right-side symbol: "", a field name, "$key", "$value" or "$item".
  std::vector<std::string> labels;
  std::vector<std::string> text_labels;       // `name=$text`, which is no symbol
  std::optional<Conversion> conversion;       // %as; never fallible
  std::optional<SourceText> attribute_rules;  // between the braces
  bool has_own_precedence = false;            // by %prec
  // Where helpers were written out: the rules of Grammar::as_written that give this one its value, outermost first.
  std::vector<RuleId> origins;
};

struct RecordDeclaration {
  RecordKind kind = RecordKind::kLine;
  std::shared_ptr<const Dfa> start_pattern;                 // kStarting: matches some prefix of a first line
  SymbolId open = kNone, separator = kNone, close = kNone;  // kEnding has a separator only: its first terminator
  std::vector<SymbolId> terminators;                        // kEnding
  uint32_t line_count = 0;                                  // kStarting: `lines N`, where any line can be a first
};

struct LocalDeclaration {
  SourceLocation where;
  std::string field, declarer, scope;
};

struct Diagnostic {
  SourceLocation where;
  std::string message;
};

struct Grammar {
  std::string file, source;
  bool is_bison = false;
  std::map<std::string, std::shared_ptr<const Regex>> fragments;  // what each %define says

  uint32_t terminal_count = 0;
  std::vector<Symbol> symbols;  // $end, the other terminals, $accept, the other nonterminals
  std::vector<Rule> rules;      // rule 0 is `$accept: start $end`; then written rules, helper rules, useless rules

  std::optional<Method> method;  // Bison's lr.type
  std::optional<uint32_t> expected_shift_reduce, expected_reduce_reduce;
  bool keep_unreachable_states = false;  // Bison's lr.keep-unreachable-state

  std::vector<Pattern> skips;  // with `lexer_rules`, only those of the main mode that do nothing else
  // Empty for a plain lexer. Otherwise they are the lexer, and a Symbol::pattern is the union of its token's rules.
  std::vector<LexerRule> lexer_rules;
  std::vector<std::string> modes{"main"};
  bool flex_matching = false;          // every rule of the mode is tried, and the earlier wins a tie
  std::string flex_source;             // of the scanner that a Bison grammar was given
  std::vector<ReservedWord> reserved;  // sorted
  SymbolId closing_token = kEndToken;  // Bison's token with code 0, where rules use it
  RecordDeclaration records;
  LineRules line_rules;
  std::vector<LocalDeclaration> locals;
  std::vector<std::string> field_order;  // %fields
  bool verbatim = false, columns = false;
  std::vector<SourceText> inherited;  // what follows each %inherited

  std::vector<Diagnostic> warnings;
  std::shared_ptr<const Grammar> as_written;  // set where helpers were written out to avoid a conflict

  SymbolId start() const { return rules[0].rhs[0]; }
  bool is_terminal(SymbolId symbol) const { return symbol < terminal_count; }
  // The error to throw for a fault at `where`.
  GrammarError error(SourceLocation where, std::string message) const;
  // "expr: expr '+' term", or "list: %empty".
  std::string rule_text(RuleId rule) const;
};

}  // namespace shiftwork
