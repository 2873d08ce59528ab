// What each symbol derives. Results are indexed by symbol, and leave out rules that are marked useless.
#pragma once

#include <span>
#include <vector>

#include "tablegen/analysis/bit_sets.h"
#include "tablegen/analysis/relation.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork {

std::span<const Rule> useful_rules(const Grammar& grammar);
Relation rules_by_left_side(const Grammar& grammar);

std::vector<bool> nullable_symbols(const Grammar& grammar);

// These two describe the grammar as written, useless rules included.
std::vector<bool> productive_symbols(const Grammar& grammar);
// Reachable from the start by rules whose symbols are all `allowed`.
std::vector<bool> reachable_symbols(const Grammar& grammar, const std::vector<bool>& allowed);

struct SymbolSets {
  explicit SymbolSets(const Grammar& grammar);

  // Adds the tokens that can begin `symbols`, and returns whether they can derive the empty string.
  bool add_first(std::span<const SymbolId> symbols, BitRow tokens) const;

  std::vector<bool> nullable;
  BitSets first, follow;
};

}  // namespace shiftwork
