#include "inspect/report/counterexamples.h"

#include <fmt/format.h>

#include "inspect/report/classification.h"
#include "inspect/report/wording.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"
#include "tests/support/random_grammar.h"

namespace shiftwork::test {
namespace {

bool is_parse_tree(const Grammar& grammar, const ExampleTree& tree) {
  Symbols stack;
  for (const ExampleNode& node : tree) {
    Symbols children = node.rule == kNone ? Symbols() : grammar.rules[node.rule].rhs;
    if (node.rule == kNone ? !grammar.is_terminal(node.symbol) : grammar.rules[node.rule].lhs != node.symbol)
      return false;
    if (children.size() > stack.size() || !std::equal(children.rbegin(), children.rend(), stack.rbegin())) return false;
    stack.resize(stack.size() - children.size());
    stack.push_back(node.symbol);
  }
  return stack == Symbols{grammar.start()};
}

void check_ambiguity(const Grammar& grammar, const Conflict& conflict, const Ambiguity& ambiguity) {
  const auto& [first, second] = ambiguity.trees;
  CHECK(is_parse_tree(grammar, first));
  CHECK(is_parse_tree(grammar, second));
  Symbols sentence = leaves_of(first);
  CHECK(sentence == leaves_of(second));
  CHECK_FALSE(std::equal(first.begin(), first.end(), second.begin(), second.end(),
                         [](const ExampleNode& a, const ExampleNode& b) { return a.rule == b.rule; }));
  sentence.push_back(kEndToken);
  CHECK(sentence.at(ambiguity.position) == conflict.token);
}

Counterexample first_example(const Grammar& grammar, Method method) {
  return find_counterexamples(ParserModel(grammar, method), 1).at(0);
}

TEST_CASE("examples reach their conflicts, and ambiguous ones have two real trees") {
  size_t ambiguities = 0;
  for (uint64_t seed = 0; seed < 120; ++seed) {
    Grammar grammar = read_bison_grammar(random_grammar(seed, {seed % 2 == 0, 4}), "random.y");
    ParserModel model(grammar, static_cast<Method>(seed % 5));
    CAPTURE(grammar.source, seed);
    for (const Counterexample& example : find_counterexamples(model, 2)) {
      StateId state = 0;
      for (SymbolId symbol : example.stack) state = model.settled.table.at(state, symbol).value();
      CHECK(state == example.conflict.state);
      CHECK(example.items.size() >= 2);
      if (example.ambiguity) check_ambiguity(grammar, example.conflict, *example.ambiguity);
      ambiguities += example.ambiguity.has_value();
    }
  }
  CHECK(ambiguities > 50);
}

TEST_CASE("the input of a conflict is one after which the token can follow the reduction") {
  Grammar grammar = read_bison_grammar("%token IF ELSE X %% s: IF s | IF s ELSE s | X;", "else.y");
  Counterexample example = first_example(grammar, Method::kLalr);
  CHECK(names_text(grammar, example.input.value()) == "IF IF X");
  CHECK(names_text(grammar, leaves_of(example.ambiguity.value().trees[0])) == "IF IF X ELSE X");
}

TEST_CASE("a conflict names the weakest method that removes it") {
  auto example = [](const std::string& rules) {
    return first_example(read_bison_grammar("%%" + rules, "g.y"), Method::kLr0);
  };
  CHECK(example("s: 'a' | 'a' s").removed_by == Method::kSlr);
  CHECK(example("s: k 'x' | 'g' k 'y' | 'w' 'y'; k: 'w'").removed_by == Method::kLalr);

  Grammar merged = read_bison_grammar("%% s: p 'a' | q 'b' | 'x' p 'b' | 'x' q 'a'; p: 'c'; q: 'c'", "g.y");
  CHECK(first_example(merged, Method::kLalr).removed_by == Method::kIelr);
  Counterexample far =
      first_example(read_bison_grammar("%% s: p 'x' 'x' 'a' | q 'x' 'x' 'b'; p: 'c'; q: 'c'", "g.y"), Method::kIelr);
  CHECK_FALSE(far.removed_by);
  CHECK(far.removed_by_lookahead == 3);
}

TEST_CASE("a grammar whose shortest sentence is astronomical gets no example") {
  std::string text = "%% s: n0 e; e: e e | 'e';";
  for (int i = 0; i < 80; ++i) text += fmt::format("n{0}: n{1} n{1};", i, i + 1);
  Grammar grammar = read_bison_grammar(text + "n80: 'a'", "huge.y");
  Counterexample example = first_example(grammar, Method::kLalr);
  CHECK(names_text(grammar, example.stack) == "n0 e e");
  CHECK_FALSE(example.input);
}

TEST_CASE("classification says where a limit stopped it") {
  Grammar grammar = read_bison_grammar("%% s: 'a' s 'a' | 'b' s 'b' | %empty", "mirror.y");
  Classification facts = classify(grammar, 10);
  CHECK(facts.methods.back().key == "lalr1");
  CHECK_FALSE(facts.is_lr1);
  CHECK_FALSE(facts.min_lr_k);
  CHECK(facts.not_lr_up_to < 3);
}

}  // namespace
}  // namespace shiftwork::test
