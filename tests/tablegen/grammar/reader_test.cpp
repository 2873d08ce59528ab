#include "tablegen/reader/reader.h"

#include <algorithm>

#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork {
namespace {

using Lines = std::vector<std::string>;

Grammar read_text(const std::string& source) { return read_lr_grammar(source, "g.lr"); }

Lines rules_of(const std::string& source) {
  Grammar grammar = read_text(source);
  Lines rules;
  for (RuleId rule = 1; rule < grammar.rules.size(); ++rule) rules.push_back(grammar.rule_text(rule));
  return rules;
}

Lines terminals_of(const Grammar& grammar) {
  Lines names;
  for (SymbolId token = 1; token < grammar.terminal_count; ++token) names.push_back(grammar.symbols[token].name);
  return names;
}

TEST_CASE("a Yacc grammar reads as it is") {
  CHECK(rules_of("%token A B\n%start t\n%%\ns : A | /* empty */\nt : s B 'x' ;;\ns : B\n%%\nint main() {") ==
        Lines{"s: A", "s: %empty", "t: s B 'x'", "s: B"});
}

TEST_CASE("repetitions become shared helper rules, after the written ones") {
  CHECK(rules_of("%token A B\n%%\ns : A? (A B | B)* t ;\nt : A? x=B+ ;") ==
        Lines{"s: A? (A B | B)* t", "t: A? x=B+", "A?: %empty", "A?: A", "(A B | B)*: %empty",
              "(A B | B)*: (A B | B)* A B", "(A B | B)*: (A B | B)* B", "x=B+: B", "x=B+: x=B+ B"});
}

TEST_CASE("a label binds tighter than a repetition") {
  Grammar grammar = read_text("%token A\n%%\ns : a=A* b=(A*) all=$text $key=A \"two words\"=A ;");
  CHECK(grammar.rules[1].labels == Lines{"", "b", "$key", "two words"});
  CHECK(grammar.rules[1].text_labels == Lines{"all"});
  CHECK(grammar.rules[3].labels == Lines{"", "a"});
  CHECK(grammar.symbols[grammar.rules[1].rhs[1]].helper == Helper::kGroup);
}

TEST_CASE("tokens are numbered as they appear, and spellings of one literal are one token") {
  Grammar grammar = read_text(
      "%left '+' NEG\n%token IF \"if\"\n%token PLUS \"+\"\n%%\n"
      "s : '*' \"*\" 'if' '+' \"IF\"i \"if\"i | '-' s %prec NEG ;");
  CHECK(terminals_of(grammar) == Lines{"PLUS", "NEG", "IF", "'*'", "\"IF\"i", "'-'"});
  CHECK(grammar.rules[1].rhs == std::vector<SymbolId>{4, 4, 3, 1, 5, 5});
  CHECK(grammar.symbols[1].associativity == Associativity::kLeft);
  CHECK(grammar.rules[1].precedence_token == 5);
  CHECK(grammar.rules[2].precedence_token == 2);
}

TEST_CASE("only double-quoted words in a grammar with %skip are whole words") {
  auto whole_words = [](const std::string& declarations) {
    std::vector<bool> flags;
    for (const Symbol& symbol : read_text(declarations + "%%\ns : \"if\" 'do' \"f(\" \"né\" ;").symbols) {
      if (symbol.pattern) flags.push_back(symbol.pattern->whole_word);
    }
    return flags;
  };
  CHECK(whole_words("%skip ' '\n") == std::vector{true, false, false, true});
  CHECK(whole_words("") == std::vector{false, false, false, false});
}

TEST_CASE("patterns combine regexes, literals and fragments") {
  Grammar grammar = read_text(
      "%define LETTER /[a-z/]/\n%token KEY \"nil\" | 'no'\n"
      "%token WORD /{LETTER}+/i & ~(KEY | /x+/) // a comment\n%%\ns : WORD KEY ;");
  const Dfa& word = *grammar.symbols[2].pattern->dfa;
  CHECK(word.matches("Ni/l"));
  CHECK(!word.matches("nil"));
  CHECK(!word.matches("xx"));
}

TEST_CASE("conversions and declarations are read") {
  Grammar grammar = read_text(R"(%records elements '[' ',' ']'
%fields b, a
%expect 1
%expect-rr 2
%token P /<[0-9]+>/ as { a: trim(1, 1) int div(8),
                         b: int mod(8) null("-", "") }
%token T /.+/ as strip(" ", "\t") unquote('"') unescape(backslash, "\"\\") time("%F", "%T")
%inherited s.x = "}" // why
%%
s : P T %as null { "}" /* } */ {} } ;)");
  CHECK(grammar.records.close == 3);
  CHECK(grammar.field_order == Lines{"b", "a"});
  CHECK(grammar.expected_reduce_reduce == 2u);
  const std::vector<TokenValue>& fields = grammar.symbols[4].values;
  CHECK(fields[0].conversion ==
        Conversion{.trim_front = 1, .trim_back = 1, .type = Conversion::Type::kInt, .divisor = 8});
  CHECK(fields[1].conversion.null_spellings == Lines{"-", ""});
  const Conversion& time = grammar.symbols[5].values[0].conversion;
  CHECK(time.strip_back == "\t");
  CHECK(time.escaped == "\"\\");
  CHECK(time.time_formats == Lines{"%F", "%T"});
  CHECK(grammar.inherited[0].text == " s.x = \"}\"");
  CHECK(grammar.rules[1].attribute_rules->text == " \"}\" /* } */ {} ");
}

TEST_CASE("a fault in a grammar is reported at its place") {
  auto [source, fault] = GENERATE(table<std::string, std::string>({
      {"", "1:1: expected a declaration, or a line with %%"},
      {"%%\n", "1:3: expected a rule"},
      {"%token NUMBER\n%%\ns : NUMBRE ;",
       "3:5: undefined symbol NUMBRE: it has no rule and no %token; did you mean 'NUMBER'?"},
      {"%tokn A", "1:1: unknown directive %tokn; did you mean '%token'?"},
      {"%union { int x; }", "1:1: %union belongs in a Bison grammar"},
      {"%token A /a*/\n%%\ns : A ;", "1:10: the token A matches the empty string"},
      {"%skip / */\n%%\ns : 'a' ;", "1:7: %skip matches the empty string"},
      {"%token A /a/ & /b/\n%%\ns : A ;", "1:10: this pattern matches nothing"},
      {"%token A /ab+?/", "1:14: lazy quantifiers"},
      {"%token A /{B}/", "1:11: no earlier %define names B"},
      {"%token A /a", "1:10: this regex is not closed"},
      {"%token A /a/ int", "1:14: expected 'as'"},
      {"%token A /a/ as itn", "1:17: unknown type itn"},
      {"%token A /a/ as time(\"%Q\")", "1:22: "},
      {"%token A /a/ as div(2)", "1:17: div and mod need the type int"},
      {"%token A /a/\n%token A /b/\n%%\ns : A ;", "2:8: the token A is already declared on line 1"},
      {"%token A\n%%\nA : 'a' ;", "3:1: A is declared as a token"},
      {"%records line\n%records file", "2:1: %records is given twice"},
      {"%records ending s\n%%\ns : 'a' ;", "1:17: %records needs a token"},
      {"%%\ns : 'a' %as int ;", "2:9: %as gives text, null or true"},
      {"%%\ns : ('a' ;", "2:5: this '(' is never closed"},
      {"%%\ns : 'a ;", "2:5: this quote is not closed"},
      {"%%\ns : 'a' { ;", "2:9: this '{' is never closed"},
      {"%%\ns : 'a' {} 'b' ;", "2:12: symbols must come before"},
      {"%%\ns : 'a' /* ;", "2:9: this comment is never closed"},
      {"%%\ns : " + std::string(100'000, '('), "2:105: groups nest"},
      {"%token A " + std::string(100'000, '~'), "1:10: the pattern nests"},
  }));
  std::string message;
  try {
    read_text(source);
  } catch (const GrammarError& error) {
    message = error.what();
  }
  CHECK(message.substr(0, fault.size() + 5) == "g.lr:" + fault);
}

TEST_CASE("a grammar cut short anywhere is read or refused with a grammar error") {
  std::string source = test::read_file("corpora/xml/grammar.lr");
  size_t refused = 0;
  for (size_t size = 0; size < source.size(); size += 7) {
    try {
      read_text(source.substr(0, size));
    } catch (const GrammarError&) {
      ++refused;
    }
  }
  CHECK(refused > source.size() / 8);
}

}  // namespace
}  // namespace shiftwork
