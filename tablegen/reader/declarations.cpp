// The part of a .lr file before %%.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "tablegen/reader/line_rules.h"
#include "tablegen/reader/syntax.h"

namespace shiftwork::lr_syntax {
namespace {

constexpr std::string_view kNoConcatenation =
    "patterns cannot be concatenated; write one regex, as in /[0-9]+px/ or /{DIGITS}\\.{DIGITS}/";

class DeclarationReader {
 public:
  DeclarationReader(GrammarScanner& in, File& file, Grammar& grammar) : in_(in), file_(file), grammar_(grammar) {}

  void read() {
    while (!in_.accept("%%")) {
      where_ = in_.where();
      if (in_.accept(";")) continue;
      if (in_.accept("%{")) refuse_bison("%{");
      if (!in_.accept("%")) in_.fail_expecting("a declaration, or a line with %% before the rules");
      directive("%" + in_.name("a directive's name"));
    }
  }

 private:
  struct Directive {
    std::string_view name;
    void (*read)(DeclarationReader&);
    bool repeatable = false;
  };

  void directive(const std::string& name) {
    using Reader = DeclarationReader;
    static constexpr Directive kDirectives[] = {
        {"%token", [](Reader& r) { r.tokens(); }, true},
        {"%define", [](Reader& r) { r.fragment(); }, true},
        {"%skip", [](Reader& r) { r.skip(false); }, true},
        {"%more", [](Reader& r) { r.skip(true); }, true},
        {"%mode", [](Reader& r) { r.mode(); }, true},
        {"%reserved", [](Reader& r) { r.reserved(); }, true},
        {"%describe", [](Reader& r) { r.description(); }, true},
        {"%lexer", [](Reader& r) { r.lexer(); }},
        {"%left", [](Reader& r) { r.precedence(Associativity::kLeft); }, true},
        {"%right", [](Reader& r) { r.precedence(Associativity::kRight); }, true},
        {"%nonassoc", [](Reader& r) { r.precedence(Associativity::kNonassoc); }, true},
        {"%precedence", [](Reader& r) { r.precedence(Associativity::kNone); }, true},
        {"%inherited", [](Reader& r) { r.grammar_.inherited.push_back(r.in_.rest_of_line()); }, true},
        {"%fields", [](Reader& r) { r.fields(); }, true},
        {"%start", [](Reader& r) { r.file_.start = read_mention(r.in_, r.file_); }},
        {"%records", [](Reader& r) { r.records(); }},
        {"%join", [](Reader& r) { r.grammar_.line_rules.join = read_line_pattern(r.in_, r.file_, r.grammar_); }},
        {"%ignore", [](Reader& r) { r.grammar_.line_rules.ignore = read_line_pattern(r.in_, r.file_, r.grammar_); }},
        {"%header", [](Reader& r) { r.grammar_.line_rules.header = read_line_pattern(r.in_, r.file_, r.grammar_); }},
        {"%error",
         [](Reader& r) {
           r.grammar_.line_rules.errors.push_back({read_line_pattern(r.in_, r.file_, r.grammar_), r.in_.quoted()});
         },
         true},
        {"%local",
         [](Reader& r) {
           r.grammar_.locals.push_back({r.where_, read_field_name(r.in_), r.in_.name("the symbol that declares a name"),
                                        r.in_.name("the symbol of its scope")});
         },
         true},
        {"%expect", [](Reader& r) { r.grammar_.expected_shift_reduce = r.in_.number(0, INT32_MAX); }},
        {"%expect-rr", [](Reader& r) { r.grammar_.expected_reduce_reduce = r.in_.number(0, INT32_MAX); }},
        {"%verbatim", [](Reader& r) { r.grammar_.verbatim = true; }},
        {"%columns", [](Reader& r) { r.grammar_.columns = true; }},
    };
    std::vector<std::string> known;
    for (const Directive& directive : kDirectives) {
      known.emplace_back(directive.name);
      if (directive.name != name) continue;
      if (!directive.repeatable && !seen_.insert(name).second) in_.fail(where_, name + " is given twice");
      return directive.read(*this);
    }
    if (name == "%union" || name == "%type" || name == "%code" || name == "%nterm") refuse_bison(name);
    in_.fail(where_, fmt::format("unknown directive {}{}", name, did_you_mean(name, known)));
  }

  [[noreturn]] void refuse_bison(std::string_view what) const {
    in_.fail(where_, fmt::format("{} belongs in a Bison grammar; give the file a name that ends in .y", what));
  }

  bool at_symbol() { return in_.at_quote() || !in_.peek_name().empty(); }

  bool at_pattern() {
    return in_.at_quote() || in_.peek() == '/' || in_.peek() == '~' ||
           (in_.peek() == '(' && !in_.rest().starts_with("(?=")) || defined_.contains(in_.peek_name());
  }

  void refuse_concatenation() {
    if (in_.on_same_line() && at_pattern()) in_.fail(in_.where(), std::string(kNoConcatenation));
  }

  void tokens() {
    if (in_.peek() == '<') refuse_bison("a <type>");
    do token();
    while (at_symbol());
  }

  void token() {
    if (in_.peek() == '/') in_.fail_expecting("the token's name");
    TokenDeclaration token{read_mention(in_, file_), {.modes = modes_, .where = where_}};
    const Mention& name = file_.mentions[token.name];
    MatchText& match = token.match;
    // A literal is its own pattern, except in a scanner that came from flex.
    bool is_named = !name.pattern || (grammar_.flex_matching && !in_.at_quote());
    if (is_named && (at_pattern() || in_.peek() == '^' || in_.peek() == '$')) read_match(in_, file_.fragments, match);
    if (match.pattern && !name.pattern) file_.fragments.try_emplace(name.spelling, *match.pattern);
    if (match.pattern && in_.on_same_line() && at_pattern()) warn_of_concatenation(name);
    read_match_suffix(in_, file_.fragments, match);
    if (in_.accept_word("as")) {
      token.values = token_values();
      read_match_suffix(in_, file_.fragments, match);
    }
    // `%token A /a/ int` would otherwise declare a token named int.
    if (match.pattern && !match.pattern->literal && in_.on_same_line() && !in_.peek_name().empty()) {
      if (std::islower(static_cast<uint8_t>(in_.peek())) != 0) in_.fail_expecting("'as' or the end of the line");
    }
    file_.has_lexer_rules |= !match.is_plain();
    file_.tokens.push_back(std::move(token));
  }

  // A literal or a name there is legal, as the next token of the list, but is seldom meant so.
  void warn_of_concatenation(const Mention& name) {
    if (!at_symbol()) refuse_concatenation();
    grammar_.warnings.push_back(
        {in_.where(), fmt::format("this declares a second token after {}: {}", name.spelling, kNoConcatenation)});
  }

  void skip(bool joins) {
    MatchText& match = file_.skips.emplace_back(MatchText{.modes = modes_, .action = {.joins = joins}});
    read_match(in_, file_.fragments, match);
    refuse_concatenation();
    read_match_suffix(in_, file_.fragments, match);
    file_.has_lexer_rules |= !match.is_plain();
  }

  // The declarations up to the next %mode belong to these modes.
  void mode() {
    file_.has_lexer_rules = true;
    modes_.clear();
    if (in_.accept("*")) return modes_.push_back(kEveryMode);
    do {
      std::string name = in_.name("a mode's name, or * for all");
      auto mode = static_cast<uint32_t>(std::ranges::find(grammar_.modes, name) - grammar_.modes.begin());
      if (mode == kMaxModes) in_.fail(where_, fmt::format("a lexer may have {} modes at most", kMaxModes));
      if (mode == grammar_.modes.size()) grammar_.modes.push_back(name);
      if (std::ranges::count(modes_, mode) == 0) modes_.push_back(mode);
      in_.accept(",");
    } while (!in_.peek_name().empty());
  }

  void reserved() {
    ReservedText& text = file_.reserved.emplace_back();
    while (at_symbol()) {
      text.words.push_back(read_mention(in_, file_));
      if (text.names.empty() && in_.accept(":")) text.names.swap(text.words);
      in_.accept(",");
    }
  }

  void description() {
    MentionId token = read_mention(in_, file_);
    file_.descriptions.push_back({token, in_.quoted()});
  }

  void lexer() {
    if (!in_.accept_word("flex")) in_.fail_expecting("flex");
    if (!file_.tokens.empty() || !file_.skips.empty()) in_.fail(where_, "%lexer goes before the tokens");
    grammar_.flex_matching = file_.has_lexer_rules = true;
  }

  std::vector<TokenValue> token_values() {
    if (!in_.accept("{")) return {{"", read_conversion(in_)}};
    std::vector<TokenValue> values;
    do {
      SourceLocation where = in_.where();
      std::string label = read_field_name(in_);
      if (std::any_of(values.begin(), values.end(), [&](const TokenValue& value) { return value.label == label; })) {
        in_.fail(where, fmt::format("the field {} is given twice", label));
      }
      in_.expect(":", "and the field's conversion");
      values.push_back({label, read_conversion(in_)});
    } while (in_.accept(",") && in_.peek() != '}');
    in_.expect("}");
    return values;
  }

  void fragment() {
    SourceLocation where = in_.where();
    std::string name = in_.name("the fragment's name");
    if (name.starts_with("lr.") || name.starts_with("api.") || name.starts_with("parse.")) {
      refuse_bison("%define " + name);
    }
    if (!defined_.insert(name).second) in_.fail(where, name + " is defined twice");
    PatternText pattern = read_pattern(in_, file_.fragments);
    refuse_concatenation();
    grammar_.fragments[name] = pattern.regex;
    if (auto other = file_.redefined.find(name); other != file_.redefined.end()) {
      file_.fragments[name] = pattern;
      GrammarScanner text(grammar_, other->second);
      pattern = read_pattern(text, file_.fragments);
    }
    file_.fragments[name] = std::move(pattern);
  }

  void precedence(Associativity associativity) {
    PrecedenceLevel level{associativity};
    do level.tokens.push_back(read_mention(in_, file_));
    while (at_symbol());
    file_.levels.push_back(std::move(level));
  }

  void fields() {
    std::vector<std::string>& order = grammar_.field_order;
    do {
      SourceLocation where = in_.where();
      std::string name = read_field_name(in_);
      if (std::find(order.begin(), order.end(), name) != order.end()) in_.fail(where, name + " is listed twice");
      order.push_back(name);
      in_.accept(",");
    } while (at_symbol());
  }

  void records() {
    RecordDeclaration& records = grammar_.records;
    if (in_.accept_word("line")) {
      records.kind = RecordKind::kLine;
    } else if (in_.accept_word("lines")) {
      constexpr uint32_t kMostLines = 1000;
      records.kind = RecordKind::kStarting;
      records.line_count = in_.number(1, kMostLines);
      records.start_pattern = std::make_shared<const Dfa>(compile_regex("."));
    } else if (in_.accept_word("file")) {
      records.kind = RecordKind::kFile;
    } else if (in_.accept_word("row")) {
      records.kind = RecordKind::kRow;
    } else if (in_.accept_word("starting")) {
      records.kind = RecordKind::kStarting;
      records.start_pattern = compile_pattern(read_pattern(in_, file_.fragments, true), grammar_);
    } else if (in_.accept_word("ending")) {
      records.kind = RecordKind::kEnding;
      do file_.terminators.push_back(read_mention(in_, file_));
      while (at_symbol() || in_.peek() == '/');
      file_.separator = file_.terminators.front();
    } else if (in_.accept_word("sequence")) {
      records.kind = RecordKind::kElements;
    } else if (in_.accept_word("elements")) {
      records.kind = RecordKind::kElements;
      for (MentionId* token : {&file_.open, &file_.separator, &file_.close}) *token = read_mention(in_, file_);
    } else {
      in_.fail_expecting(
          "line, lines N, file, sequence, row, starting /regex/, ending TOKEN or elements OPEN SEPARATOR CLOSE");
    }
  }

  GrammarScanner& in_;
  File& file_;
  Grammar& grammar_;
  SourceLocation where_;  // of the current directive
  std::set<std::string, std::less<>> seen_, defined_;
  std::vector<uint32_t> modes_;  // of the last %mode
};

}  // namespace

std::string read_field_name(GrammarScanner& in) {
  SourceLocation where = in.where();
  std::string name = in.at_quote() ? in.quoted() : in.name("a field's name");
  if (name.empty() || name == "$key" || name == "$value" || name == "$item") {
    in.fail(where, fmt::format("a field cannot be named \"{}\"", name));
  }
  return name;
}

void read_declarations(GrammarScanner& in, File& file, Grammar& grammar) {
  DeclarationReader(in, file, grammar).read();
  check_line_rules(grammar);
}

}  // namespace shiftwork::lr_syntax
