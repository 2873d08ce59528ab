#include "tablegen/analysis/ll1.h"

namespace shiftwork {

Ll1Table::Ll1Table(const Grammar& grammar, const SymbolSets& sets)
    : predict(grammar.rules.size(), grammar.terminal_count) {
  std::vector<size_t> first_use(grammar.symbols.size(), SIZE_MAX);
  size_t position = 0;
  for (const Rule& rule : useful_rules(grammar)) {
    for (SymbolId symbol : rule.rhs) first_use[symbol] = std::min(first_use[symbol], position++);
  }
  Relation rules_of = rules_by_left_side(grammar);
  for (SymbolId lhs = grammar.terminal_count; lhs < grammar.symbols.size(); ++lhs) {
    BitSets scratch(2, grammar.terminal_count);
    BitRow claimed = scratch[0], contested = scratch[1];
    for (RuleId rule : rules_of[lhs]) {
      if (sets.add_first(grammar.rules[rule].rhs, predict[rule])) bits::unite(predict[rule], sets.follow[lhs]);
      bits::unite_common(contested, claimed, predict[rule]);
      bits::unite(claimed, predict[rule]);
    }
    std::vector<SymbolId> tokens = bits::members<SymbolId>(contested);
    std::sort(tokens.begin(), tokens.end(), [&](SymbolId a, SymbolId b) { return first_use[a] < first_use[b]; });
    for (SymbolId token : tokens) {
      conflicts.push_back({lhs, token, {}});
      for (RuleId rule : rules_of[lhs]) {
        if (bits::has(predict[rule], token)) conflicts.back().rules.push_back(rule);
      }
    }
  }
}

}  // namespace shiftwork
