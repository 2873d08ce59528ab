#include <algorithm>

#include "tablegen/lr/build.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/tablegen/lr/earley.h"
#include "tests/tablegen/lr/parse_result.h"

namespace shiftwork::test {
namespace {

// Extends `prefix` by every token that the parser takes. Without conflicts it must expect just what Earley does; with
// resolved ones, no more.
bool follows_earley(ReferenceParser& parser, Earley& earley, Sentence& prefix, bool exactly, size_t length) {
  parser.reset();
  for (SymbolId token : prefix) parser.push(token);
  std::vector<SymbolId> ours = parser.expected(), right = earley.expected();
  if (exactly ? ours != right : !std::includes(right.begin(), right.end(), ours.begin(), ours.end())) return false;
  for (SymbolId token : ours) {
    if (token == kEndToken || prefix.size() == length) continue;
    prefix.push_back(token);
    earley.push(token);
    if (!follows_earley(parser, earley, prefix, exactly, length)) return false;
    earley.pop();
    prefix.pop_back();
  }
  return true;
}

TEST_CASE("every method expects exactly the tokens that Earley's recogniser does") {
  size_t conflict_free = 0;
  for (uint64_t seed = 0; seed < 300; ++seed) {
    Grammar grammar = read_bison_grammar(random_grammar(seed), "random.y");
    for (Method method : {Method::kLr0, Method::kSlr, Method::kLalr, Method::kIelr, Method::kLr1}) {
      LrResult result = build_lr_table(grammar, method);
      result.table.validate();
      bool exactly = result.shift_reduce + result.reduce_reduce == 0;
      conflict_free += exactly;
      ReferenceParser parser(result.table, UINT64_MAX);
      Earley earley(grammar);
      Sentence prefix;
      bool agrees = follows_earley(parser, earley, prefix, exactly, exactly ? 6 : 2);
      CAPTURE(grammar.source, method_name(method), token_names(grammar, prefix));
      REQUIRE(agrees);
    }
  }
  CHECK(conflict_free > 300);
}

// Returns whether IELR needed more states than LALR.
bool check_ielr_against_canonical(const Grammar& grammar, uint64_t seed) {
  LrResult ielr = build_lr_table(grammar, Method::kIelr), canonical = build_lr_table(grammar, Method::kLr1);
  ielr.table.validate();
  ReferenceParser small(ielr.table, UINT64_MAX), large(canonical.table, UINT64_MAX);
  CAPTURE(grammar.source);
  CHECK((ielr.shift_reduce + ielr.reduce_reduce == 0) == (canonical.shift_reduce + canonical.reduce_reduce == 0));
  for (const Sentence& sentence : sample_strings(grammar, seed)) {
    if (reductions_of(small, sentence) != reductions_of(large, sentence) || small.expected() != large.expected()) {
      FAIL("they differ on " << token_names(grammar, sentence));
    }
  }
  return ielr.table.state_count() > build_lr_table(grammar, Method::kLalr).table.state_count();
}

TEST_CASE("IELR parses as canonical LR(1) does, also with precedence and conflicts") {
  size_t split = 0;
  for (uint64_t seed = 0; seed < 1000; ++seed) {
    split += check_ielr_against_canonical(read_bison_grammar(random_grammar(seed, {seed % 4 != 0}), "random.y"), seed);
  }
  CHECK(split > 50);
}

TEST_CASE("IELR keeps a sentence that LALR loses to precedence") {
  Grammar grammar = read_bison_grammar("%left 'a'\n%%\ns: 'a' t 'a' | 'b' t 'b'; t: 'a' | 'a' 'a';", "lost.y");
  const SymbolId a = 1, b = 2;
  LrTable lalr = build_lr_table(grammar, Method::kLalr).table, ielr = build_lr_table(grammar, Method::kIelr).table;
  ReferenceParser merged(lalr, UINT64_MAX), split(ielr, UINT64_MAX);
  CHECK_FALSE(reductions_of(merged, {b, a, a, b}));
  CHECK(reductions_of(split, {b, a, a, b}) == Reductions({4, 2}));
}

TEST_CASE("IELR tells a tie under %precedence from a reduction") {
  check_ielr_against_canonical(read_bison_grammar(R"(%precedence 'x' TIE
    %precedence HIGH
    %%
    s: 'a' p 'x' | 'a' q 'y' | 'a' r | 'b' p 'x' | 'b' q 'x' 'y' | 'b' r;
    p: 'c' %prec TIE; q: 'c' %prec HIGH; r: 'c' 'x' 'x';)",
                                                  "tie.y"),
                               1);
}

}  // namespace
}  // namespace shiftwork::test
