#include "tablegen/reader/reader.h"

#include <fmt/format.h>

#include "tablegen/lr/build.h"
#include "tests/support/catch.h"

namespace shiftwork::test {
namespace {

using Texts = std::vector<std::string>;

Grammar bison_grammar(const std::string& text) { return read_bison_grammar(text, "g.y"); }

Texts rule_texts(const Grammar& grammar) {
  Texts texts;
  for (RuleId rule = 1; rule < grammar.rules.size(); ++rule) texts.push_back(grammar.rule_text(rule));
  return texts;
}

Texts warning_texts(const Grammar& grammar) {
  Texts texts;
  for (const Diagnostic& warning : grammar.warnings)
    texts.push_back(fmt::format("{}: {}", warning.where.line, warning.message));
  return texts;
}

TEST_CASE("code is skipped whatever it holds") {
  Grammar grammar = bison_grammar(R"y(%{ /* %} */ const char* s = "%}"; // %}
    %}
    %code requires { struct a { char c = '}'; }; }
    %union value { int i; std::vector<int>* v; }
    %define api.value.type {std::variant<int, char>}
    %parse-param {int a} {int b}
    %destructor { delete $$; } <v> <*> <> A
    %token <std::map<int, a->b>> A
    %%
    s: A { if (x) { f("}\"", '\'', '{'); } /* } */ // } \
       }
       g(R"x(}")x"); <% h(); %> }
     ;
    %%
    it's { not read)y");
  CHECK(rule_texts(grammar) == Texts{"s: A"});
}

TEST_CASE("mid-rule actions are empty rules, numbered before their own") {
  Grammar grammar = bison_grammar("%%\ns: 'a' {1} 'b' <int>{2}[two] {3} %prec 'a' | {4} t; t: {5}");
  CHECK(rule_texts(grammar) ==
        Texts{"$@1: %empty", "$@2: %empty", "s: 'a' $@1 'b' $@2", "$@3: %empty", "s: $@3 t", "t: %empty"});
  CHECK(grammar.symbols[grammar.start()].name == "s");
}

TEST_CASE("semicolons are optional, and named references are dropped") {
  CHECK(rule_texts(bison_grammar("%%\na[x]: b[y] 'c'\nb [z] /* */\n: 'd' ;; | error\na.b-c: %empty a: a.b-c")) ==
        Texts{"a: b 'c'", "b: 'd'", "b: error", "a.b-c: %empty", "a: a.b-c"});
}

TEST_CASE("an alias and its name are one token, whichever comes first") {
  Grammar grammar = bison_grammar(R"y(%left "+"
    %token PLUS 300 "+" NUM _("number") END 0 "end of file"
    %%
    e: e "+" e | e PLUS "-" | "number";
    %token MINUS "-";)y");
  CHECK(rule_texts(grammar) == Texts{"e: e PLUS e", "e: e PLUS MINUS", "e: NUM"});
  CHECK(grammar.terminal_count == 4);
  const Symbol& plus = grammar.symbols[grammar.rules[1].precedence_token];
  CHECK(plus.alias == "\"+\"");
  CHECK(plus.associativity == Associativity::kLeft);
}

TEST_CASE("spellings of one character are one token") {
  CHECK(rule_texts(bison_grammar(R"(%% s: '\n' '\012' '\x0a' '\'' '\\';)")) == Texts{R"(s: '\n' '\n' '\n' '\'' '\\')"});
}

TEST_CASE("old spellings are understood") {
  Grammar grammar = bison_grammar(
      "%pure_parser\r\n%name-prefix=\"x\"\r\n%term A, B\r\n%binary C\r\n%expect_rr 0x2\r\n%error_verbose\r\n"
      "#line 3 \"g.in\"\r\n%define lr.keep_unreachable_states\r\n%define lr.type \"canonical-lr\"\r\n%%\r\ns: A B C = "
      "{}\r\n");
  CHECK(rule_texts(grammar) == Texts{"s: A B C"});
  CHECK(grammar.symbols[3].associativity == Associativity::kNonassoc);
  CHECK(grammar.expected_reduce_reduce == 2);
  CHECK(grammar.keep_unreachable_states);
  CHECK(grammar.method == Method::kLr1);
}

TEST_CASE("a rule has the precedence of its last token, unless that is turned off") {
  auto conflicts = [](const std::string& text) {
    return build_lr_table(bison_grammar(text), Method::kLalr).shift_reduce;
  };
  CHECK(conflicts("%left '+' %% e: e '+' e | 'n'") == 0);
  CHECK(conflicts("%left '+' %% e: e '+' 'x' e | 'n'") == 1);
  CHECK(conflicts("%left '+' %% e: e '+' 'x' e %prec '+' | 'n'") == 0);
  CHECK(conflicts("%left '+' %no-default-prec %% e: e '+' e | 'n'") == 1);
  CHECK(conflicts("%precedence '+' %% e: e '+' e | 'n'") == 1);
}

TEST_CASE("states that precedence cuts off are dropped unless they are to be kept") {
  std::string text = "%left 'a' %% s: t 'a' | 'a' 'a' 'b'; t: 'a'";
  CHECK(build_lr_table(bison_grammar(text), Method::kLalr).table.state_count() == 5);
  CHECK(build_lr_table(bison_grammar("%define lr.keep-unreachable-state true " + text), Method::kLalr)
            .table.state_count() == 7);
}

TEST_CASE("useless rules come last, with warnings") {
  Grammar grammar = bison_grammar("%start s %%\nalone: 'a';\ns: loop | 'b';\nloop: loop 'c';");
  CHECK(rule_texts(grammar) == Texts{"s: 'b'", "alone: 'a'", "s: loop", "loop: loop 'c'"});
  CHECK(warning_texts(grammar) == Texts{"2: nonterminal alone is useless: no sentence uses it",
                                        "4: nonterminal loop is useless: it derives no string of tokens",
                                        "3: useless rule: s: loop"});
}

TEST_CASE("what changes the language and is unsupported is named") {
  auto [text, start] = GENERATE(table<std::string, std::string>({
      {"%glr-parser %% s: 'a'", "1: %glr-parser is not supported"},
      {"%% s: 'a' %dprec 1 | 'b' %dprec 2", "1: %dprec is not supported"},
      {"%% s: 'a' %merge <f>", "1: %merge is not supported"},
      {"%% s: %?{ ok } 'a'", "1: the predicate"},
      {"%start s t %% s: t; t: 'a'", "1: %start with several symbols"},
  }));
  Texts warnings = warning_texts(bison_grammar(text));
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].substr(0, start.size()) == start);
}

TEST_CASE("faults in a Bison file are located") {
  auto [text, message] = GENERATE(table<std::string, std::string>({
      {"", "g.y:1:1: expected a declaration, or %% before the rules, but found the end of the grammar"},
      {"%%\n", "g.y:2:1: the grammar has no rules"},
      {"%%\ns: t", "g.y:2:4: t is neither declared as a token nor given rules"},
      {"%token s\n%%\ns: 'a'", "g.y:3:1: s is a token, so it cannot have rules"},
      {"%%\ns: s", "g.y:2:1: the start symbol s derives no sentence"},
      {"%token A %start A %% s: A", "g.y:1:17: the start symbol A is a token"},
      {"%%\ns: 'a' { \"}\"", "g.y:2:8: this { has no closing }"},
      {"%{ int a;", "g.y:1:1: this %{ has no closing %}"},
      {"%%\ns: /* 'a'", "g.y:2:4: this comment has no closing */"},
      {"%%\ns: 'ab'", "g.y:2:4: 'ab' is not one character from 1 to 255"},
      {"%%\ns: \"a\n", "g.y:2:4: this literal has no closing \""},
      {"%%\ns: 'a' %empty", "g.y:2:8: %empty in a rule that has symbols"},
      {"%left A\n%right A", "g.y:2:8: A already has a precedence"},
      {"%tokn A", "g.y:1:1: %tokn is not a Bison declaration"},
      {"%define lr.type slr", "g.y:1:9: lr.type must be lalr, ielr or canonical-lr"},
      {"%expect 99999999999", "g.y:1:9: 99999999999 is not a valid number"},
      {"%%\ns: 'a' *", "g.y:2:8: unexpected character '*'"},
  }));
  CHECK_THROWS_WITH(bison_grammar(text), message);
}

TEST_CASE("every truncation of a Bison file is read or refused") {
  std::string text = "%{ a %} %token <t> A 1 _(\"a\") %left '\\n' %% s[x]: A %?{ R\"(a)\" } '\\n' %prec A // c\n | ;";
  size_t refused = 0;
  for (size_t length = 0; length <= text.size(); ++length) {
    try {
      bison_grammar(text.substr(0, length));
    } catch (const GrammarError&) {
      ++refused;
    }
  }
  CHECK(refused > text.size() / 2);
  CHECK(bison_grammar(text).rules.size() == 4);
}

}  // namespace
}  // namespace shiftwork::test
