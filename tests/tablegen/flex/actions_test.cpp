// What C code in real scanners does, each through --lexer and through the import.
#include "engine/drive/reference_driver.h"
#include "tablegen/flex/flex.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/support/parsing.h"

namespace shiftwork::test {
namespace {

constexpr const char* kAnyTokens = R"(%token ID TYPE NUM STR KW_IF KW_DO BAD DONE 0
%%
s : %empty | s ID | s TYPE | s NUM | s STR | s KW_IF | s KW_DO | s '(' | s ')' | s '+' ;)";

struct ScannerCase {
  std::string scanner, input;
  std::string tokens;   // or the reject's message
  std::string warning;  // a part of one; empty if there must be none
  std::string declarations;
};

std::string tokens_of(const TableSet& tables, const std::string& text) {
  ReferenceDriver driver(tables, 1000);
  if (!driver.accepts(text)) return driver.fault().message;
  std::string names;
  for (const Token& token : driver.derivation().tokens)
    names += (names.empty() ? "" : " ") + tables.lr.names[token.symbol];
  return names;
}

void check_scanners(const std::vector<ScannerCase>& cases) {
  for (const ScannerCase& example : cases) {
    Grammar parser = read_bison_grammar(example.declarations + kAnyTokens, "p.y");
    FlexScanner scanner = read_flex_scanner(parser, example.scanner, "s.l");
    std::string warnings, imported = imported_grammar(parser, scanner);
    for (const std::string& warning : scanner.warnings) warnings += warning + "\n";
    CAPTURE(example.scanner, warnings, imported);
    CHECK((example.warning.empty() ? warnings.empty() : warnings.find(example.warning) != std::string::npos));
    CHECK(tokens_of(*compile_text(imported), example.input) == example.tokens);
    if (scanner.own_reading) continue;
    attach_flex_scanner(parser, scanner);
    CHECK(tokens_of(compile_grammar(parser), example.input) == example.tokens);
  }
}

}  // namespace

TEST_CASE("code that depends on the match or the start condition alone is followed exactly") {
  check_scanners({
      {"%x S\n%%\n[()+] { if (*yytext == '(') BEGIN(S); return yytext[0]; }\n<S>x { BEGIN 0; return ID; }", "+(x)x",
       "'+' '(' ID ')'"},
      {"%%\n. return (unsigned char) yytext[0];", std::string("+\0+", 3),
       "the grammar has no token for this character"},
      {"%option stack\n%s P\n%%\n[()] return turn(yytext[0], YY_START);\n%%\nint turn(c, state) int c, state; {\n"
       "switch (c) { case '(': yy_push_state(P); return c; }\nif (state != P) return STR;\nyy_pop_state(); return c; }",
       "(()))", "'(' '(' ')' ')' STR"},
      {"%%\n[a-zA-Z]+ { if (!strcasecmp(yytext, \"if\")) return KW_IF; else if (strcmp(\"do\", yytext)) return ID;\n"
       "return KW_DO; }",
       "If iffy do Do", "KW_IF ID KW_DO ID"},
      {"%%\nab|abc|b { return yyleng > 2 ? STR : yytext[1] ? ID : NUM; }", "abc ab b", "STR ID NUM"},
      {"%%\n[a-z]+\"+\" { unput('+'); return ID; }\n\"+\" return '+';\n[0-9]+\")\" { yyless(yyleng - 1); return NUM; }",
       "ab+1)", "ID '+' NUM"},
      {"%%\n[a-z]+ { if (strcmp(yytext, \"ab\") == 0) REJECT; return ID; }\nab return STR;", "ab abc", "STR ID"},
      {"%%\na goto name;\nb { name: return ID; }\nc { break; return ID; }", "abc", "ID ID"},
      {"%{\n#ifdef DEBUG\n#define T(x) return BAD\n#else\n#define T(x) return "
       "yy::parser::token::P_##x\n#endif\n%}\n%%\n"
       "a T(ID);\nb return yy::parser::make_NUM(1, loc);\n\"+\" return static_cast<token_type>(*yytext);\n"
       "<<EOF>> return P_DONE;",
       "ab+", "ID NUM '+'", "", "%define api.token.prefix {P_}\n"},
      {"%{\n#define YY_USER_INIT BEGIN(S)\n%}\n%x S\n%%\n<S>a { BEGIN(INITIAL); return STR; }\na return ID;", "aa",
       "STR ID"},
      {"%x C\n%%\n\"(*\" { depth = 1; BEGIN(C); }\n<C>\"(*\" depth++;\n<C>\"*)\" { if (--depth == 0) BEGIN(INITIAL); "
       "}\n"
       "x return ID;",
       "x (* x (* x (* *) *) x *) x", "ID ID"},
      {"%%\nx return ID;\n. { yyerror(\"stray character '%c'\", *yytext); }", "x?x",
       "the scanner refuses this text: stray character"},
      {"%%\nx return ID;\n. { fprintf(stderr, \"bad\\n\"); return 0; }", "x?x", "the scanner refuses this text: bad"},
  });
}

TEST_CASE("where only the running program can tell, the last token is taken, with a warning") {
  const std::string lookup =
      "%%\n[a-zA-Z]+ { int t = lookup(yytext); switch (t) { case ID: break; case KW_DO: BEGIN(0); }\n"
      "return t; }\n[0-9] return NUM;\n\"'\" return STR;";
  check_scanners({
      {"%%\n\n[a-z]+ { if (is_type(yytext)) return TYPE; return ID; }", "a", "ID",
       "s.l:3:1: the action may return several tokens (TYPE, ID); the last, ID, is taken"},
      {"%%\n[0-9]+ { if (fits(yytext)) return NUM; return BAD; }", "1", "NUM", "(NUM, BAD); NUM is taken"},
      {"%%\n[0-9.]+ { int t = NUM; for (p = yytext; *p; p++) if (*p == 'e') t = STR; return t; }", "1", "NUM",
       "several"},
      {"%%\n; { if (!depth) return STR; }", ";", "STR", "only under a condition"},
      {"%%\n[a-z]+ { RETURN(ID); }", "a", "ID", "passes to a macro"},
      {"%x C\n%s S\n%%\n# { old = YY_START; BEGIN(C); }\n<C>\\n BEGIN(old);\n<S>x return STR;\nx { BEGIN S; return ID; "
       "}",
       "x#x\nx", "ID STR", "saved last"},
      {"%{\nstruct word { char* name; int token; } words[] = {{\"when\", KW_IF}, {\"run\", KW_DO}};\n%}\n%%\n"
       "[a-z]+ { for (w = words; w->name; ++w) if (!strcmp(w->name, yytext)) return w->token; return ID; }",
       "when run if runs", "KW_IF KW_DO ID ID", "2 keywords, such as `when` for KW_IF, as a table"},
      {"%s A B\n%%\n@ BEGIN(home = B);\n; { home = A; BEGIN 0; }\n! { home = A; BEGIN 0; }\n<B>x return STR;\n"
       "x { BEGIN(home); return ID; }\n1 { BEGIN(home); return NUM; }",
       "x@1x;x", "ID NUM STR ID", "s.l:7:1: `home` is taken to be A (also on line 8)"},
      {lookup, "if do If iffy", "KW_IF KW_DO ID ID", "guessed from the tokens"},
      {"%%\n[0-9] return kind(yytext);\na return ID;", "1", "only the scanner's C code knows which token this is",
       "`kind(yytext)`"},
  });
}

TEST_CASE("an action that reads the input is an error, which an import gets past") {
  const std::string comment = "%%\n\"/*\" skip();\nx return ID;\n%%\nvoid skip() { while (input() != '/') {} }";
  Grammar parser = read_bison_grammar(kAnyTokens, "p.y");
  CHECK_THROWS_WITH(
      attach_flex_scanner(parser, read_flex_scanner(parser, comment, "s.l")),
      Catch::Contains("s.l:2:1") && Catch::Contains("input()") && Catch::Contains("shiftwork import p.y s.l"));
  check_scanners({
      {comment, "x /* x */ x", "ID ID", "check the pattern of a comment"},
      {"%%\n@ { while (yyinput() != '@') {} return STR; }", "@a@",
       "the scanner's rule on line 2 is still to be written", "rejects until you edit it"},
  });
}

TEST_CASE("in an import, a string that the scanner gathers piece by piece is one token") {
  Grammar parser = read_bison_grammar(kAnyTokens, "p.y");
  std::string imported = imported_grammar(
      parser,
      read_flex_scanner(parser, "%x S\n%%\n' BEGIN(S);\n<S>[^'] add(yytext);\n<S>' { BEGIN(0); return STR; }", "s.l"));
  imported.replace(imported.find("s STR"), 5, "s v=STR");
  CHECK(parse_text(compile_text(imported), "'ab' 'c'").output == "{\"v\":[\"'ab'\",\"'c'\"]}\n");
}

}  // namespace shiftwork::test
