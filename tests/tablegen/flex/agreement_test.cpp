// Seeded random scanners, built by flex, Bison and the C compiler, against --lexer and against their import.
#include <fmt/format.h>

#include <cstdlib>
#include <random>

#include "engine/drive/reference_driver.h"
#include "tablegen/flex/flex.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/support/files.h"
#include "tests/support/parsing.h"

namespace shiftwork::test {
namespace {

// Each action prints its rule's number. Inputs are separated by '~', and a line that ends in '!' is a reject.
constexpr const char* kRandomParser = R"(%{
#include <setjmp.h>
#include <stdio.h>
#include <string.h>
int yylex(void); int yylex_destroy(void); void* yy_scan_bytes(const char*, int);
void yyerror(const char* message) {}
jmp_buf failure; int steps;
%}
%token A B C
%%
s : %empty { printf("1 "); } | s A { printf("2 "); } | s B { printf("3 "); } | s C { printf("4 "); }
  | s 'a' { printf("5 "); } | s '\n' { printf("6 "); } | s 'b' s 'c' { printf("7 "); } ;
%%
int main(void) {
  static char all[1 << 16], *text = all, *end;
  for (fread(all, 1, sizeof all - 1, stdin); (end = strchr(text, '~')); text = end + 1) {
    yy_scan_bytes(text, end - text);
    steps = 0;
    if (setjmp(failure)) puts("!"); else puts(yyparse() ? "!" : "");
    yylex_destroy();
  }
}
)";

class ScannerMaker {
 public:
  explicit ScannerMaker(unsigned seed) : random_(seed) {}

  std::string scanner() {
    std::string text = fmt::format(R"(%{{
#include <setjmp.h>
#include "parser.tab.h"
extern jmp_buf failure; extern int steps;
#define ECHO
#define YY_FATAL_ERROR(message) longjmp(failure, 1)
#define YY_USER_ACTION if (++steps > 2000) longjmp(failure, 1);
#define GIVE(token) return token
static void enter(int first);
static int kind_of(const char* text) {{
  if (strcmp(text, "ab") == 0) return A;
  else if (!strcasecmp(text, "a")) return B;
  return C;
}}
%}}
%option noyywrap stack {}
%s S
%x X
)",
                                   pick({"", "", "", "caseless", "nodefault"}));
    text += "D1 " + sequence(0) + "|" + letter() + "\n";
    text += "D2 {D1}" + sequence(0) + "\n%%\n";
    has_definitions_ = true;
    joins_ = random_() % 3 == 0;
    for (int count = 0; count < 12; ++count) text += rule();
    return text +
           pick({"", "<X><<EOF>> { BEGIN(INITIAL); return C; }\n", "<S><<EOF>> BEGIN X;\n<X><<EOF>> { return 0; }\n"}) +
           "%%\nstatic void enter(int first) { if (first == 'a') yy_push_state(S); }\n";
  }

  std::string input() {
    std::string text;
    for (unsigned length = random_() % 9; length > 0; --length)
      text += pick({"a", "a", "b", "c", "A", "\n", "\n", " ", "é", "-"});
    return text;
  }

 private:
  std::string pick(std::initializer_list<const char*> choices) { return choices.begin()[random_() % choices.size()]; }
  std::string letter() {
    return pick({"a", "a", "b", "c", "A", "\\n", "\" \"", ".", "[^a]", "[a-c]", "[]a-]", "[[:upper:]\\n]", "\\x62",
                 "\\143", "[^\\n]{-}[b]"});
  }

  std::string sequence(int depth) {
    std::string text;
    for (unsigned count = 1 + random_() % 2; count > 0; --count) {
      unsigned kind = random_() % 12;
      if (kind < 2 && depth > 0) {
        text += pick({"(", "(", "(?i:", "(?s:", "(?-i:", "(?x: "}) + sequence(depth - 1);
        text += "|" + sequence(depth - 1) + ")";
      } else {
        text += kind == 2 && has_definitions_ ? pick({"{D1}", "{D2}"}) : kind == 3 ? pick({"\"ab\"", "é"}) : letter();
      }
      text += pick({"", "", "", "", "+", "*", "?", "{2}", "{1,2}"});
    }
    return text;
  }

  // One side of a trailing context has a fixed length, since flex is not exact otherwise.
  std::string rule() {
    std::string text = pick({"", "", "", "<S>", "<X>", "<X,INITIAL>", "<*>"});
    text += pick({"", "", "", "", "^"});
    text += letter();
    unsigned kind = random_() % 8;
    text += kind == 0 ? "/" + sequence(0) : kind < 3 ? "" : sequence(1);
    text += kind == 3 ? "$" : kind == 4 ? "/" + letter() : "";
    text += " { " + pick({"", "", "", "", "", "BEGIN(S);", "BEGIN X;", "BEGIN(0);", "yy_push_state(X);",
                          "yy_pop_state();", "yyless(1);", "yyless(0); BEGIN(X);",
                          "if (YY_START == S) BEGIN(X); else BEGIN(S);", joins_ ? "yymore();" : "enter(*yytext);"});
    // After yymore(), yytext starts with an earlier match, which a rule's own pattern cannot tell.
    if (!joins_ && text.find("yyless") == std::string::npos && random_() % 2 == 0) {
      return text +
             pick({"return (unsigned char) yytext[0];", "return yytext[yyleng - 1] == 'a' ? A : B;",
                   "return kind_of(yytext);",
                   "switch (*yytext) { case 'a': case 'b': return A; case 'c': break; default: BEGIN(S); }",
                   "int t = B; if (YYSTATE != X && !(yytext[0] == 'b')) t = C; return t;"}) +
             " }\n";
    }
    return text + pick({"", "return A;", "return (B);", "GIVE(C);", "return A; /* } */", "return 'a';"}) + " }\n";
  }

  std::mt19937 random_;
  bool has_definitions_ = false, joins_ = false;
};

std::string reductions_of(const TableSet& tables, const std::string& text) {
  ReferenceDriver driver(tables, 1000);
  if (!driver.accepts(text)) return "!";
  std::string line;
  for (RuleId rule : driver.derivation().reductions) line += std::to_string(rule) + " ";
  return line;
}

}  // namespace

TEST_CASE("random scanners give the reductions that flex and Bison do") {
  if (shell("command -v flex bison cc | wc -l").out != "3\n") return say_skipped("flex, Bison or cc is not installed");
  const char* wanted_count = std::getenv("SHIFTWORK_FLEX_SCANNERS");
  TempDir dir;
  dir.write("parser.y", kRandomParser);
  REQUIRE(shell("cd " + dir.path() + " && bison -d parser.y && cc -w -c parser.tab.c").status == 0);
  size_t accepted = 0;
  for (unsigned seed = 0; seed < (wanted_count != nullptr ? std::stoul(wanted_count) : 8); ++seed) {
    ScannerMaker maker(seed);
    std::string source = maker.scanner(), all;
    std::vector<std::string> inputs(150);
    for (std::string& input : inputs) all += (input = maker.input()) + "~";
    dir.write("scanner.l", source);
    Outcome real = shell("cd " + dir.path() + " && flex -w scanner.l && cc -w lex.yy.c parser.tab.o && ./a.out", all);
    CAPTURE(seed, source, real.err);
    REQUIRE(real.status == 0);

    Grammar parser = read_bison_grammar(kRandomParser, "parser.y");
    FlexScanner scanner = read_flex_scanner(parser, source, "scanner.l");
    SharedTables imported = compile_text(imported_grammar(parser, scanner));
    attach_flex_scanner(parser, scanner);
    auto attached = std::make_shared<const TableSet>(compile_grammar(parser));
    std::string_view lines = real.out;
    for (const std::string& input : inputs) {
      std::string wanted(lines.substr(0, lines.find('\n')));
      lines.remove_prefix(wanted.size() + 1);
      if (wanted.ends_with('!')) wanted = "!";
      accepted += wanted != "!";
      CAPTURE(input);
      REQUIRE(reductions_of(*attached, input) == wanted);
      REQUIRE(reductions_of(*imported, input) == wanted);
    }
    // The fast path, where there is one, against the reference driver.
    RunSetup setup{.output = {OutputFormat::kReductions}}, reference = setup;
    reference.run.kernel = Kernel::kReference;
    inputs.resize(40);
    REQUIRE(parse_texts(attached, inputs, setup).output == parse_texts(attached, inputs, reference).output);
  }
  CHECK(accepted > 300);
}

}  // namespace shiftwork::test
