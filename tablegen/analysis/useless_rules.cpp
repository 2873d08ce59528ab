#include <algorithm>

#include "tablegen/analysis/symbol_sets.h"
#include "tablegen/analysis/useless_rules.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork {

void set_aside_useless_rules(Grammar& grammar) {
  std::vector<bool> productive = productive_symbols(grammar);
  if (!productive[grammar.start()]) {
    const Symbol& start = grammar.symbols[grammar.start()];
    throw grammar.error(start.where, "the start symbol " + start.name + " derives no sentence");
  }
  std::vector<bool> useful = reachable_symbols(grammar, productive);

  for (SymbolId id = grammar.terminal_count; id < grammar.symbols.size(); ++id) {
    const Symbol& symbol = grammar.symbols[id];
    if (useful[id] || symbol.helper != Helper::kNone) continue;
    const char* reason = productive[id] ? "no sentence uses it" : "it derives no string of tokens";
    grammar.warnings.push_back({symbol.where, "nonterminal " + symbol.name + " is useless: " + reason});
  }
  for (RuleId id = 0; id < grammar.rules.size(); ++id) {
    Rule& rule = grammar.rules[id];
    bool derives = std::all_of(rule.rhs.begin(), rule.rhs.end(), [&](SymbolId symbol) { return productive[symbol]; });
    rule.useless = !useful[rule.lhs] || !derives;
    if (rule.useless && useful[rule.lhs]) {
      grammar.warnings.push_back({rule.where, "useless rule: " + grammar.rule_text(id)});
    }
  }
  std::stable_partition(grammar.rules.begin(), grammar.rules.end(), [](const Rule& rule) { return !rule.useless; });
}

}  // namespace shiftwork
