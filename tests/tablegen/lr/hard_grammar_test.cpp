#include <fmt/format.h>

#include "tablegen/lr/build.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/tablegen/lr/parse_result.h"

namespace shiftwork::test {
namespace {

constexpr Method kEveryMethod[] = {Method::kLr0, Method::kSlr, Method::kLalr, Method::kIelr, Method::kLr1};

TEST_CASE("cyclic grammars give tables with conflicts, on which parsing ends") {
  const char* rules = GENERATE("a: a | 'x';", "a: b | 'x'; b: a | %empty;", "a: e a 'y' | 'x'; e: %empty;",
                               "a: a a | 'x' | %empty;", "s: a 'x'; e: %empty; a: e a | %empty;");
  Grammar grammar = read_bison_grammar(std::string("%%\n") + rules, "cycle.y");
  for (Method method : kEveryMethod) {
    LrResult result = build_lr_table(grammar, method);
    CAPTURE(rules, method_name(method));
    CHECK(result.shift_reduce + result.reduce_reduce > 0);
    CHECK(result.first_conflict.where.line == 2);
    ReferenceParser parser(result.table, UINT64_MAX);
    for (const Sentence& sentence : all_strings(grammar, 3)) reductions_of(parser, sentence);
  }
}

TEST_CASE("conflicts resolved into endless reductions reject the sentence") {
  Grammar grammar = read_bison_grammar("%%\ns: a 'x'; e: %empty; a: e a | %empty;", "endless.y");
  for (Method method : kEveryMethod) {
    LrTable table = build_lr_table(grammar, method).table;
    CHECK(ReferenceParser(table, UINT64_MAX).push(1) == ReferenceParser::Step::kEndless);
  }
}

TEST_CASE("%nonassoc is an error under every method") {
  Grammar grammar = read_bison_grammar("%nonassoc '<'\n%%\ne: e '<' e | 'n';", "less.y");
  const SymbolId less = 1, n = 2;
  for (Method method : kEveryMethod) {
    LrTable table = build_lr_table(grammar, method).table;
    ReferenceParser parser(table, UINT64_MAX);
    CHECK(reductions_of(parser, {n, less, n}));
    CHECK_FALSE(reductions_of(parser, {n, less, n, less, n}));
    CHECK(parser.expected() == std::vector<SymbolId>{kEndToken});
  }
}

TEST_CASE("an automaton of exponential size stops at the state limit") {
  // After any string, the state must tell which of the tokens have not occurred.
  constexpr int kTokens = 20;
  std::string text = "%%\n";
  for (int i = 0; i < kTokens; ++i) {
    text += fmt::format("s: without{0}; without{0}: \"t{0}\";\n", i);
    for (int j = 0; j < kTokens; ++j) text += i == j ? "" : fmt::format("without{0}: \"t{1}\" without{0};\n", i, j);
  }
  CHECK_THROWS_WITH(build_lr_table(read_bison_grammar(text, "big.y"), Method::kLalr, 500),
                    "big.y: the automaton has more than 500 states; raise the limit with --max-states, or use a method "
                    "with fewer states");
}

TEST_CASE("the state limit counts split states") {
  Grammar grammar = read_bison_grammar("%%\ns: p 'a' | q 'b' | 'x' p 'b' | 'x' q 'a'; p: 'c'; q: 'c';", "split.y");
  CHECK(build_lr_table(grammar, Method::kLalr, 12).table.state_count() == 12);
  for (Method method : {Method::kIelr, Method::kLr1}) {
    CHECK_THROWS_AS(build_lr_table(grammar, method, 12), Error);
    CHECK(build_lr_table(grammar, method, 13).table.state_count() == 13);
  }
}

TEST_CASE("a long chain of rules needs no deep recursion") {
  constexpr uint32_t kLength = 20'000;
  std::string text = "%%\n";
  for (uint32_t i = 0; i < kLength; ++i) text += fmt::format("n{}: 'a' n{};\n", i, i + 1);
  Grammar grammar = read_bison_grammar(text + fmt::format("n{}: %empty;", kLength), "chain.y");
  CHECK(build_lr_table(grammar, Method::kLr1).table.state_count() == 2 * kLength + 2);
}

}  // namespace
}  // namespace shiftwork::test
