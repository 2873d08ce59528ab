#include "tablegen/reader/reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "tablegen/analysis/useless_rules.h"
#include "tablegen/bison/scanner.h"
#include "tablegen/bison/symbol_table.h"

namespace shiftwork {
namespace bison {
namespace {

// These concern only the code that Bison writes.
constexpr std::array<std::string_view, 23> kCodeDirectives = {
    "%code",     "%debug",          "%defines",  "%error-verbose", "%file-prefix", "%fixed-output-files",
    "%header",   "%initial-action", "%language", "%lex-param",     "%locations",   "%name-prefix",
    "%no-lines", "%output",         "%param",    "%parse-param",   "%pure-parser", "%require",
    "%skeleton", "%token-table",    "%union",    "%verbose",       "%yacc"};

// Older files write %pure_parser and lr.keep_unreachable_states.
std::string with_dashes(std::string_view name) {
  std::string text(name);
  std::replace(text.begin(), text.end(), '_', '-');
  return text;
}

class Reader {
 public:
  explicit Reader(Grammar& grammar) : grammar_(grammar), lexemes_(scan(grammar)), symbols_(grammar) {}

  void read() {
    grammar_.rules.emplace_back();
    while (!take(Lexeme::kSeparator)) {
      if (at(Lexeme::kDirective)) {
        read_declaration();
      } else if (!take(Lexeme::kPrologue) && !take(Lexeme::kSemicolon)) {
        unexpected("a declaration, or %% before the rules");
      }
    }
    while (!at(Lexeme::kEnd)) {
      if (at(Lexeme::kDirective)) {
        read_declaration();
        expect(Lexeme::kSemicolon, "';' after a declaration among the rules");
      } else {
        read_rules();
      }
    }
    finish();
  }

 private:
  const Lexeme& peek() const { return lexemes_[next_]; }
  bool at(Lexeme::Kind kind) const { return peek().kind == kind; }
  bool at_symbol() const { return at(Lexeme::kName) || at(Lexeme::kCharacter) || at(Lexeme::kString); }
  const Lexeme& advance() { return lexemes_[next_++]; }
  const Lexeme* take(Lexeme::Kind kind) { return at(kind) ? &advance() : nullptr; }

  [[noreturn]] void unexpected(std::string_view wanted) const {
    std::string_view found = peek().text.substr(0, std::min<size_t>(peek().text.find_first_of("\r\n"), 40));
    throw grammar_.error(peek().where, fmt::format("expected {}, but found {}", wanted,
                                                   at(Lexeme::kEnd) ? "the end of the grammar" : found));
  }

  const Lexeme& expect(Lexeme::Kind kind, std::string_view wanted) {
    if (!at(kind)) unexpected(wanted);
    return advance();
  }

  uint32_t read_number() {
    const Lexeme& number = expect(Lexeme::kNumber, "a number");
    bool hexadecimal = number.text.starts_with("0x") || number.text.starts_with("0X");
    const char* end = number.text.data() + number.text.size();
    uint32_t value = 0;
    auto [stop, fault] = std::from_chars(number.text.data() + (hexadecimal ? 2 : 0), end, value, hexadecimal ? 16 : 10);
    if (stop != end || fault != std::errc()) {
      throw grammar_.error(number.where, fmt::format("{} is not a valid number", number.text));
    }
    return value;
  }

  void warn(const Lexeme& lexeme, std::string message) {
    grammar_.warnings.push_back({lexeme.where, std::move(message)});
  }

  void warn_of_glr(const Lexeme& lexeme, std::string_view feature) {
    if (std::find(warned_.begin(), warned_.end(), feature) != warned_.end()) return;
    warned_.emplace_back(feature);
    warn(lexeme, fmt::format("{} is not supported: conflicts are resolved as in a deterministic parser, which may "
                             "accept fewer sentences",
                             feature));
  }

  void read_declaration() {
    const Lexeme& directive = advance();
    std::string name = with_dashes(directive.text);
    if (name == "%token" || name == "%term") return read_tokens();
    if (name == "%left") return read_precedence(Associativity::kLeft);
    if (name == "%right") return read_precedence(Associativity::kRight);
    if (name == "%nonassoc" || name == "%binary") return read_precedence(Associativity::kNonassoc);
    if (name == "%precedence") return read_precedence(Associativity::kNone);
    if (name == "%nterm") return read_nonterminals();
    if (name == "%type" || name == "%destructor" || name == "%printer") return read_mentions();
    if (name == "%start") return read_start();
    if (name == "%define") return read_define();
    if (name == "%glr-parser" || name == "%nondeterministic-parser") return warn_of_glr(directive, name);
    if (name == "%expect") {
      grammar_.expected_shift_reduce = read_number();
    } else if (name == "%expect-rr") {
      grammar_.expected_reduce_reduce = read_number();
    } else if (name == "%default-prec" || name == "%no-default-prec") {
      default_precedence_ = name == "%default-prec";
    } else if (std::find(kCodeDirectives.begin(), kCodeDirectives.end(), name) != kCodeDirectives.end()) {
      while (at_symbol() || at(Lexeme::kCode) || at(Lexeme::kEquals)) advance();
    } else {
      throw grammar_.error(directive.where, fmt::format("{} is not a Bison declaration", directive.text));
    }
  }

  // Skips <type> tags, and returns whether a symbol follows.
  bool more_symbols() {
    while (at(Lexeme::kTag)) advance();
    return at_symbol();
  }

  SymbolId read_token_and_code() {
    SymbolId token = symbols_.declare_token(advance());
    if (at(Lexeme::kNumber) && read_number() == 0) symbols_.set_end_token(token);
    return token;
  }

  void read_tokens() {
    if (!more_symbols()) unexpected("a token's name");
    while (more_symbols()) {
      bool named = !at(Lexeme::kString);
      SymbolId token = read_token_and_code();
      if (named && at(Lexeme::kString)) symbols_.set_alias(token, advance());
    }
  }

  void read_precedence(Associativity associativity) {
    if (!more_symbols()) unexpected("a token");
    ++precedence_level_;
    while (more_symbols()) {
      SourceLocation where = peek().where;
      symbols_.set_precedence(read_token_and_code(), precedence_level_, associativity, where);
    }
  }

  void read_nonterminals() {
    while (more_symbols()) symbols_.declare_nonterminal(advance());
  }

  void read_mentions() {
    take(Lexeme::kCode);
    while (more_symbols()) symbols_.mention(advance());
  }

  void read_start() {
    if (!at(Lexeme::kName)) unexpected("the start symbol");
    while (const Lexeme* name = take(Lexeme::kName)) {
      if (start_ == nullptr) start_ = name;
      if (start_->text != name->text) {
        warn(*name, fmt::format("%start with several symbols is not supported: only {} is used", start_->text));
      }
    }
  }

  void read_define() {
    const Lexeme& variable = expect(Lexeme::kName, "a variable's name");
    std::string_view value;
    if (at(Lexeme::kName)) {
      value = advance().text;
    } else if (at(Lexeme::kString) || at(Lexeme::kCode)) {
      value = advance().text;
      value.remove_prefix(std::min(value.find_first_not_of("\"{ \t"), value.size()));
      value = value.substr(0, value.find_first_of("\"} \t"));
    }
    std::string name = with_dashes(variable.text);
    if (name.starts_with("lr.keep-unreachable-state")) grammar_.keep_unreachable_states = value != "false";
    if (name != "lr.type") return;
    if (value != "lalr" && value != "ielr" && value != "canonical-lr") {
      throw grammar_.error(variable.where, "lr.type must be lalr, ielr or canonical-lr");
    }
    grammar_.method = value == "lalr" ? Method::kLalr : value == "ielr" ? Method::kIelr : Method::kLr1;
  }

  // Semicolons are optional, and a '|' may follow one.
  void read_rules() {
    const Lexeme& name = expect(Lexeme::kRuleName, "a rule");
    SymbolId lhs = symbols_.declare_nonterminal(name);
    if (first_lhs_ == nullptr) first_lhs_ = &name;
    read_alternative(lhs, name.where);
    while (at(Lexeme::kBar) || at(Lexeme::kSemicolon)) {
      const Lexeme& mark = advance();
      if (mark.kind == Lexeme::kBar) read_alternative(lhs, mark.where);
    }
  }

  void read_alternative(SymbolId lhs, SourceLocation opening) {
    Rule rule;
    rule.lhs = lhs;
    rule.where = at_symbol() ? peek().where : opening;
    const Lexeme *action = nullptr, *empty_mark = nullptr;
    for (;;) {
      if (at_symbol() || at(Lexeme::kCode)) {
        const Lexeme& part = advance();
        SymbolId symbol = part.kind == Lexeme::kCode ? SymbolId{kNone} : symbols_.mention(part);
        if (action != nullptr) rule.rhs.push_back(add_mid_rule(action->where));
        action = symbol == kNone ? &part : nullptr;
        if (symbol != kNone) rule.rhs.push_back(symbol);
        if (part.text.starts_with("%?")) warn(part, "the predicate %?{...} is not supported: it is taken to hold");
      } else if (at(Lexeme::kDirective) && peek().text == "%empty") {
        empty_mark = &advance();
      } else if (!take(Lexeme::kTag) && !take(Lexeme::kEquals) && !read_rule_directive(rule)) {
        break;
      }
    }
    if (empty_mark != nullptr && !rule.rhs.empty())
      throw grammar_.error(empty_mark->where, "%empty in a rule that has symbols");
    grammar_.rules.push_back(std::move(rule));
  }

  // An action that is not last in its rule acts as an empty nonterminal, whose rule comes first.
  SymbolId add_mid_rule(SourceLocation where) {
    Rule& rule = grammar_.rules.emplace_back();
    rule.lhs = symbols_.add_mid_rule_action(where);
    rule.where = where;
    return rule.lhs;
  }

  bool read_rule_directive(Rule& rule) {
    if (!at(Lexeme::kDirective)) return false;
    std::string name = with_dashes(peek().text);
    if (name != "%prec" && name != "%dprec" && name != "%merge" && name != "%expect" && name != "%expect-rr")
      return false;
    const Lexeme& directive = advance();
    if (name == "%dprec" || name == "%merge") warn_of_glr(directive, name);
    if (name == "%prec") {
      if (rule.precedence_token != kNone) throw grammar_.error(directive.where, "a rule may have only one %prec");
      if (!at_symbol()) unexpected("a token after %prec");
      rule.precedence_token = symbols_.declare_token(advance());
      rule.has_own_precedence = true;
    } else if (name == "%merge") {
      expect(Lexeme::kTag, "<function> after %merge");
    } else {
      read_number();
    }
    return true;
  }

  void finish() {
    if (first_lhs_ == nullptr) throw grammar_.error(peek().where, "the grammar has no rules");
    const Lexeme& start = start_ != nullptr ? *start_ : *first_lhs_;
    grammar_.rules[0].lhs = symbols_.accept_symbol();
    grammar_.rules[0].rhs = {symbols_.mention(start), kEndToken};
    symbols_.finish();
    if (grammar_.is_terminal(grammar_.start())) {
      throw grammar_.error(start.where, fmt::format("the start symbol {} is a token", start.text));
    }
    for (Rule& rule : grammar_.rules) {
      if (rule.precedence_token != kNone || !default_precedence_) continue;
      for (SymbolId symbol : rule.rhs) {
        if (grammar_.is_terminal(symbol)) rule.precedence_token = symbol;
      }
    }
  }

  Grammar& grammar_;
  std::vector<Lexeme> lexemes_;
  size_t next_ = 0;
  SymbolTable symbols_;
  const Lexeme *start_ = nullptr, *first_lhs_ = nullptr;
  uint32_t precedence_level_ = 0;
  bool default_precedence_ = true;
  std::vector<std::string> warned_;
};

}  // namespace
}  // namespace bison

Grammar read_bison_grammar(std::string source, std::string file) {
  Grammar grammar;
  grammar.file = std::move(file);
  grammar.source = std::move(source);
  grammar.is_bison = true;
  bison::Reader(grammar).read();
  set_aside_useless_rules(grammar);
  return grammar;
}

}  // namespace shiftwork
