#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {
namespace {

constexpr const char* kAmbiguousSum = "%%\ne : e '+' e | 'n' ;\n";

bool mentions(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

TEST_CASE("analyze exits 1 only for unexpected conflicts in a .lr grammar") {
  TempDir dir;
  auto status = [&](const std::string& name, const std::string& declarations) {
    return shell("shiftwork analyze " + dir.write(name, declarations + kAmbiguousSum)).status;
  };
  CHECK(status("open.lr", "") == 1);
  CHECK(status("open.y", "") == 0);
  CHECK(status("expected.lr", "%expect 1\n") == 0);
  CHECK(status("resolved.lr", "%left '+'\n") == 0);
  CHECK(status("faulty.lr", "%start nowhere\n") == 2);
}

TEST_CASE("analyze --json has the counts and a counterexample") {
  TempDir dir;
  std::string out = shell("shiftwork analyze --json --sizes " + dir.write("sum.y", kAmbiguousSum)).out;
  CHECK(mentions(
      out,
      R"({"method":"lalr","start":"e","rules":2,"useless_rules":0,"states":5,"shift_reduce":1,"reduce_reduce":0,)"));
  CHECK(mentions(
      out,
      R"("input":["'n'","'+'","'n'"],"removed_by":null,"ambiguous":true,"sentence":["'n'","'+'","'n'","'+'","'n'"])"));
  CHECK(mentions(out, R"("encodings":[{"name":"dense","bytes":)"));
}

TEST_CASE("analyze says how text is lexed, and warns of what is slow or cannot match") {
  TempDir dir;
  const std::string keywords = R"("a1" | "a2" | "a3" | "a4" | "a5" | "a6" | "a7" | "a8")";
  const std::pair<std::string, std::string> cases[] = {
      {"%token N /[0-9]+/\n%%\ns : N ',' N ;", "which also checks the syntax"},
      {"%skip / +/\n%token ID /[a-z]+/\n%token IF /if/\n%%\ns : IF ID | ID ID ;",
       "line 3: IF can never win against ID"},
      {"%token '<' -> push main\n%token '>' -> pop\n%%\ns : '<' s? '>' ;", "line 1: '<' changes the mode"},
      {"%records file\n%token N /[a-z]+/\n%token T /[^{}]+/\n%%\ns : '{' N '=' b '}' | " + keywords +
           " ;\nb : '{' (T | b)* '}' ;",
       "line 3: after '{', T is foretold also where"},
      {"%records file\n%skip / +/\n%token N /[a-z0-9]+/\n%%\ns : '(' s ')' | '=' '(' N | " + keywords + " ;",
       "line 3: after '(', a keyword such as \"a1\" is lexed twice where it stands as N"},
  };
  for (const auto& [grammar, part] : cases) {
    std::string path = dir.write("g.lr", grammar), text = shell("shiftwork analyze " + path).out;
    CAPTURE(grammar, text);
    CHECK(mentions(text, part));
    CHECK(mentions(text, "warning") == part.starts_with("line"));
    CHECK(mentions(shell("shiftwork analyze --json " + path).out, R"("lexer":{"scan_states":)"));
  }
}

TEST_CASE("analyze reports on attribute rules") {
  TempDir dir;
  std::string path = dir.write("count.lr", "%%\ns : 'a' s { $$.n = $2.n + 1; } | %empty { $$.n = 0; } ;\n");
  CHECK(mentions(shell("shiftwork analyze --json " + path).out, R"("purely_synthesized":true)"));
  CHECK(shell("shiftwork analyze --attribute-graph 1 " + path).out.starts_with("digraph"));
  CHECK(shell("shiftwork analyze --attribute-graph 3 " + path).status == 2);
}

TEST_CASE("the automaton's graph escapes names and marks conflicts") {
  TempDir dir;
  std::string path = dir.write("quote.y", "%%\ne : e '\"' e | '\\\\' ;\n");
  std::string out = shell("shiftwork analyze --graphviz " + path).out;
  CHECK(mentions(out, R"(2 -> 3 [label="'\"'"];)"));
  CHECK(mentions(out, R"(0 -> 1 [label="'\\\\'"];)"));
  CHECK(mentions(out, "color=red"));
  CHECK(shell("shiftwork analyze --graphviz --json " + path).status == 2);
}

TEST_CASE("trace reads text beyond where one token of lookahead fails") {
  TempDir dir;
  std::string path = dir.write("two.lr", "%%\ns : key ':' '=' | tag ':' '>' ;\nkey : 'w' ;\ntag : 'w' ;\n");
  Outcome one = shell("shiftwork trace " + path, "w:>\n"), two = shell("shiftwork trace --method lr2 " + path, "w:>\n");
  CHECK(one.status == 1);
  CHECK(mentions(one.err, "1 conflict"));
  CHECK(mentions(one.out, "error: unexpected '>'; expected '='"));
  CHECK(two.status == 0);
  CHECK(mentions(two.out, "reduce by rule 4, tag: 'w'"));
}

TEST_CASE("trace takes records as the grammar declares them") {
  auto [records, input] = GENERATE(table<std::string, std::string>({
      {"line", "a b\r\n\r\na\n"},
      {"row", "a b\r\n\r\na\n"},
      {"starting /a/", "a\n b\na\n"},
      {"ending ';'", "a\nb; a;\n"},
  }));
  TempDir dir;
  std::string path = dir.write("g.lr", "%records " + records + "\n%skip /[ \\n]+/\n%%\ns : 'a' 'b' | 'a' ;\n");
  CAPTURE(records);
  CHECK(shell("shiftwork trace " + path + " | grep -o -e 'rule .' -e accept -e error", input).out ==
        "rule 1\naccept\nrule 2\naccept\n");
}

TEST_CASE("a trace ends on any grammar and input") {
  TempDir dir;
  std::string endless = dir.write("endless.y", "%%\ns: a 'x'; e: %empty; a: e a | %empty;");
  std::string cycle = dir.write("cycle.y", "%start s\n%%\na: a | 'x'; s: a;");
  for (std::string method : {"lr0", "slr", "lalr", "ielr", "lr1", "lr2", "lr3"}) {
    CAPTURE(method);
    std::string trace = "shiftwork trace --method " + method + " ";
    CHECK(mentions(shell(trace + endless, "'x'\n").out, "endless reductions"));
    CHECK(mentions(shell(trace + cycle, "'x'\n").out, "endless reductions"));
  }
  CHECK(mentions(shell("shiftwork trace --method ll1 " + endless, "'x'\n").out, "a is left-recursive"));
  CHECK(mentions(shell("shiftwork trace " + cycle, "y\n").out, "error: `y` is no token; expected 'x'"));
  CHECK(shell("shiftwork trace --from text " + cycle, "x\n").status == 2);
}

}  // namespace
}  // namespace shiftwork::test
