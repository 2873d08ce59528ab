#include "inspect/report/dpda.h"

#include "inspect/report/classification.h"
#include "inspect/report/trace.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/support/random_grammar.h"

namespace shiftwork::test {
namespace {

std::vector<std::string> short_sentences(const Grammar& grammar, size_t length) {
  std::unique_ptr<Tracer> tracer = make_tracer(grammar, "lr0");
  std::vector<std::string> accepted;
  for (const Sentence& tokens : all_strings(grammar, length)) {
    TraceSentence sentence;
    for (SymbolId token : tokens) sentence.push_back({token, ""});
    if (tracer->trace(sentence).back().kind == TraceStep::kAccept) accepted.push_back(token_names(grammar, tokens));
  }
  return accepted;
}

TEST_CASE("a pushdown automaton becomes an LR(0) grammar of its language") {
  Grammar grammar = read_lr_grammar(
      grammar_from_dpda("start q Z\nq a Z -> q X Z\nq a X -> q X X\nq b X -> p\np b X -> p ε\np ε Z -> p // done\n",
                        "m"),
      "m.lr");
  CHECK(grammar.warnings.empty());
  CHECK(grammar.rules.size() == 1 + 11);
  Classification facts = classify(grammar, kDefaultMaxStates);
  CHECK(facts.min_lr_k == 0);
  CHECK(facts.lr0_states == 16);
  CHECK(short_sentences(grammar, 7) ==
        std::vector<std::string>{"'a' 'b'", "'a' 'a' 'b' 'b'", "'a' 'a' 'a' 'b' 'b' 'b'"});
}

TEST_CASE("any words may name states, inputs and stack symbols") {
  std::string text = grammar_from_dpda("start 0 $\n0 ' $ -> 0 # $\n0 \\ $ -> 0 $\n0 end $ -> 1\n0 \" # -> 0\n", "m");
  for (const Grammar& grammar : {read_lr_grammar(text, "m.lr"), read_bison_grammar(text, "m.y")}) {
    CHECK(classify(grammar, kDefaultMaxStates).min_lr_k == 0);
    CHECK(short_sentences(grammar, 3).size() == 4);
  }
}

TEST_CASE("faults in an automaton are located") {
  auto [text, message] = GENERATE(table<std::string, std::string>({
      {"q a Z -> q", "m: a line `start STATE SYMBOL` is missing"},
      {"start q Z\nq a Z q", "m:2:1: expected `start STATE SYMBOL` or `STATE INPUT SYMBOL -> STATE SYMBOL...`"},
      {"start q Z\nq a Z -> q\nq %empty Z -> p",
       "m:3:1: the automaton is not deterministic: the move on line 2 applies here too"},
      {"start q Z\nq a Z -> q Z", "m: the automaton accepts nothing: it never empties its stack"},
  }));
  CHECK_THROWS_WITH(grammar_from_dpda(text, "m"), message);
}

}  // namespace
}  // namespace shiftwork::test
