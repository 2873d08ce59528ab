// In which order $key and $value can follow one another within an object.
#pragma once

#include <vector>

#include "engine/tables/value_schema.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork {

// What some of the sequences of these two labels in a stretch of the input do.
struct PairOrder {
  bool is_empty = false, starts_with_value = false, ends_with_value = false, repeats_value = false;

  bool operator==(const PairOrder&) const = default;
};

class PairOrders {
 public:
  // Of the schema, only the labels are read.
  PairOrders(const Grammar& grammar, const ValueSchema& schema);

  const PairOrder& of_symbol(SymbolId symbol) const { return of_symbol_[symbol]; }
  PairOrder of_rule(RuleId rule) const;

 private:
  const Grammar& grammar_;
  const ValueSchema& schema_;
  std::vector<PairOrder> of_symbol_;
};

}  // namespace shiftwork
