// The classes of attribute grammars. A `require` defines nothing, so it has no bearing on them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tablegen/attributes/dependencies.h"

namespace shiftwork::attributes {

// Why a grammar is not in a class. Each test gives nothing for a grammar that is.
struct Obstacle {
  RuleId rule;
  std::string reason;
};

std::optional<Obstacle> test_purely_synthesized(const AttributeGrammar& model);
std::optional<Obstacle> test_one_sweep(const AttributeGrammar& model);
std::optional<Obstacle> test_l_type(const AttributeGrammar& model);

struct Sweeps {
  std::optional<Obstacle> obstacle;
  std::vector<std::set<std::string>> names;  // per sweep, the attributes that it computes
  bool fewest = true;                        // false where the search for fewer was cut short
};

Sweeps test_multi_sweep(const AttributeGrammar& model);

struct MergedFlows {
  std::optional<Obstacle> obstacle;
  std::vector<Flow> of_symbol;
};

MergedFlows test_absolutely_acyclic(const AttributeGrammar& model);

constexpr size_t kMaxFlowCombinations = 100'000;

struct Circularity {
  bool decided = true;               // false past kMaxFlowCombinations
  std::optional<Obstacle> obstacle;  // gives the cycle, and a sentence that has it
};

Circularity test_exactly_acyclic(const AttributeGrammar& model);

}  // namespace shiftwork::attributes
