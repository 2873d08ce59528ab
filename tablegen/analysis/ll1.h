#pragma once

#include <vector>

#include "tablegen/analysis/symbol_sets.h"

namespace shiftwork {

struct Ll1Conflict {
  SymbolId nonterminal, token;
  std::vector<RuleId> rules;
};

struct Ll1Table {
  Ll1Table(const Grammar& grammar, const SymbolSets& sets);

  BitSets predict;                     // per rule, the tokens that select it
  std::vector<Ll1Conflict> conflicts;  // by nonterminal, then by the token's first use in the rules
};

}  // namespace shiftwork
