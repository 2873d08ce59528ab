#include "tablegen/compile/pair_order.h"

#include <utility>

namespace shiftwork {
namespace {

PairOrder order_of_label(uint32_t label) {
  return {label != kKeyLabel && label != kValueLabel, label == kValueLabel, label == kValueLabel};
}

PairOrder in_sequence(const PairOrder& a, const PairOrder& b) {
  return {a.is_empty && b.is_empty, a.starts_with_value || (a.is_empty && b.starts_with_value),
          b.ends_with_value || (b.is_empty && a.ends_with_value),
          a.repeats_value || b.repeats_value || (a.ends_with_value && b.starts_with_value)};
}

PairOrder in_either(const PairOrder& a, const PairOrder& b) {
  return {a.is_empty || b.is_empty, a.starts_with_value || b.starts_with_value, a.ends_with_value || b.ends_with_value,
          a.repeats_value || b.repeats_value};
}

}  // namespace

PairOrders::PairOrders(const Grammar& grammar, const ValueSchema& schema)
    : grammar_(grammar), schema_(schema), of_symbol_(grammar.symbols.size()) {
  for (SymbolId token = 0; token < grammar.terminal_count; ++token) {
    of_symbol_[token].is_empty = true;
    for (const ValueSchema::TokenValue& value : schema.tokens[token]) {
      of_symbol_[token] = in_sequence(of_symbol_[token], order_of_label(value.label));
    }
  }
  for (bool changed = true; std::exchange(changed, false);) {
    for (auto rule = static_cast<RuleId>(grammar.rules.size()); rule-- > 1;) {
      if (grammar.rules[rule].useless) continue;
      PairOrder &known = of_symbol_[grammar.rules[rule].lhs], wider = in_either(known, of_rule(rule));
      changed |= std::exchange(known, wider) != wider;
    }
  }
}

PairOrder PairOrders::of_rule(RuleId rule) const {
  const ValueSchema::RuleValue& value = schema_.rules[rule];
  PairOrder order{.is_empty = true};
  for (uint32_t label : value.text_labels) order = in_sequence(order, order_of_label(label));
  for (size_t i = 0; i < value.labels.size(); ++i) {
    uint32_t label = value.labels[i];
    order = in_sequence(order, label != kNone ? order_of_label(label) : of_symbol_[grammar_.rules[rule].rhs[i]]);
  }
  return order;
}

}  // namespace shiftwork
