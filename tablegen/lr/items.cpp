#include "tablegen/lr/items.h"

#include "tablegen/analysis/symbol_sets.h"

namespace shiftwork {

Items::Items(const Grammar& grammar)
    : grammar_(&grammar), rules_of_(rules_by_left_side(grammar)), nullable_(nullable_symbols(grammar)) {
  for (RuleId rule = 0; rule < grammar.rules.size(); ++rule) {
    first_of_.push_back(size());
    for (SymbolId symbol : grammar.rules[rule].rhs) items_.push_back({rule, symbol, false});
    items_.push_back({rule, kNone, true});
    for (ItemId item = size() - 1; item > first_of_.back() && nullable_[next(item - 1)]; --item) {
      items_[item - 1].rest_is_nullable = true;
    }
  }
  first_of_.push_back(size());
}

std::vector<ItemId> Items::closure(std::span<const ItemId> kernel) const {
  std::vector<ItemId> closed(kernel.begin(), kernel.end());
  std::vector<bool> expanded(grammar_->symbols.size());
  for (size_t i = 0; i < closed.size(); ++i) {
    SymbolId symbol = next(closed[i]);
    if (symbol == kNone || grammar_->is_terminal(symbol) || expanded[symbol]) continue;
    expanded[symbol] = true;
    for (RuleId rule : rules_of(symbol)) closed.push_back(first_of(rule));
  }
  return closed;
}

std::string Items::text(ItemId item) const {
  std::string text = grammar_->symbols[lhs(item)].name + ":";
  for (ItemId at = first_of(rule(item));; ++at) {
    if (at == item) text += " .";
    if (next(at) == kNone) return text;
    text += " " + grammar_->symbols[next(at)].name;
  }
}

}  // namespace shiftwork
