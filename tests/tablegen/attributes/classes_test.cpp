#include <nlohmann/json.hpp>

#include "tablegen/attributes/compile.h"
#include "tablegen/attributes/report.h"
#include "tablegen/reader/reader.h"
#include "tests/support/catch.h"

namespace shiftwork::test {
namespace {

nlohmann::json classes_of(const std::string& source) {
  return nlohmann::json::parse(report_attributes(read_lr_grammar(source, "g.lr")).json);
}

std::string refusal_of(const std::string& source) {
  try {
    compile_attributes(read_lr_grammar(source, "g.lr"));
  } catch (const GrammarError& error) {
    return error.what();
  }
  return "accepted";
}

TEST_CASE("a missed class comes with its reason") {
  const std::string leaves = "x : 'x' { $$.out = $$.in; } ;\n";
  nlohmann::json backwards = classes_of("%%\ns : x x { $1.in = $2.out; $2.in = 1; } ;\n" + leaves);
  CHECK(backwards["one_sweep"] == true);
  CHECK(backwards["reasons"]["l_type"] == "in rule 1 `s: x x`, x[$1].in reads x[$2].out, which stands to its right");
  CHECK(backwards["evaluator"] == "visit plans");

  nlohmann::json share =
      classes_of("%%\ns : x { $1.total = $1.size; } ;\nx : 'x' { $$.size = 1; $$.part = $$.total; } ;");
  CHECK(share["one_sweep"] == false);
  CHECK(share["sweeps"] == nlohmann::json::parse(R"([["size"], ["part", "total"]])"));
}

TEST_CASE("a circular grammar is reported with a sentence, and refused") {
  const std::string source =
      "%%\ntop : '(' s ')' ;\ns : x { $1.in = $1.out; } ;\n"
      "x : 'a' { $$.out = 0; } | 'b' y { $2.in = $$.in; $$.out = $2.out; } ;\n"
      "y : 'c' { $$.out = $$.in + 1; } ;";
  CHECK(classes_of(source)["exactly_acyclic"] == false);
  CHECK(refusal_of(source) ==
        "g.lr:3:5: the attribute rules are circular: the cycle x.in -> x.out -> x.in occurs in the sentence "
        "'(' 'b' 'c' ')'");
  CHECK(classes_of("%%\ns : 'a' { $$.a = $$.b; $$.b = $$.a; } ;")["one_sweep"] == false);
}

TEST_CASE("a rule's dependencies are drawn") {
  Grammar grammar = read_lr_grammar("%%\ns : \"a\" { $$.n = size($1.value); } ;", "g.lr");
  std::string dot = attribute_graphviz(grammar, 1);
  CHECK(dot.find(R"(r1_1 [label="\"a\".value", shape=box];)") != std::string::npos);
  CHECK(dot.find("r1_1 -> r1_0;") != std::string::npos);
  CHECK_THROWS_AS(attribute_graphviz(grammar, 2), Error);
}

TEST_CASE("a faulty attribute rule is reported at its place") {
  auto [rules, fault] = GENERATE(table<std::string, std::string>({
      {"s : 'a' { $$.v = 1; } | 'b' ;", "2:25: missing definition of s.v"},
      {"s : t t { $1.i = 1; } ; t : 'a' ;", "2:5: missing definition of t.i: add { $2.i = ...; }"},
      {"s : 'a' s { $2.i = 1; } | 'b' ;", "2:1: missing definition of s.i: the start symbol needs `%inherited"},
      {"s : t t* { $1.i = 1; } ; t : 'a' ;", "2:7: missing definition of t.i: write this group"},
      {"s : 'a' { $$.v = 1; $$.v = 2; } ;", "2:21: s.v is defined twice"},
      {"s : t { $1.v = 1; } ; t : 'a' { $$.v = 1; } ;", "2:33: t.v is synthesized here but inherited on line 2"},
      {"s : 'a' { $1.v = 1; } ;", "2:11: 'a' is a token"},
      {"s : 'a' { $$.v = $2.value; } ;", "2:18: there is no $2"},
      {"s : 'a' { $$.v = $1.valeu; } ;", "2:18: 'a' has no attribute valeu; did you mean 'value'?"},
      {"s : 'a' { $$.v = 1; } | 'b' { $$.v = 'b'; } ;", "2:31: type error: s.v is text here but int on line 2"},
      {"s : 'a' { $$.v = 1 + true; } ;", "2:20: type error: '+' takes"},
      {"s : 'a' { $$.v = {1, 'a'}; } ;", "2:22: type error: 'add' takes"},
      {"s : 'a' { $$.v = true ? 1 : 'a'; } ;", "2:23: type error: the two choices"},
      {"s : 'a' { require 1; } ;", "2:19: type error: the condition of a require must be bool"},
      {"s : 'a' { $$.v = sise('a'); } ;", "2:18: unknown function sise; did you mean 'size'?"},
      {"s : 'a' { $$.v = 9223372036854775808; } ;", "2:18: this number does not fit"},
      {"s : 'a' { $$ = $1; } ;", "2:14: expected '.'"},
      {"s : 'a' {\n $$.v = 1\n $$.w = 2 } ;", "4:2: expected ';'"},
      {"s : 'a' { $$.v = " + std::string(100'000, '(') + " } ;", "2:218: the expression is more than 200"},
  }));
  CHECK(refusal_of("%%\n" + rules).substr(0, fault.size() + 5) == "g.lr:" + fault);
  CHECK(classes_of("%%\n" + rules)["well_formed"] == false);
}

}  // namespace
}  // namespace shiftwork::test
