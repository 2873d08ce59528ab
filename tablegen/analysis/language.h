// Properties of a grammar's useful rules and of the language they generate.
#pragma once

#include <optional>
#include <vector>

#include "tablegen/analysis/symbol_sets.h"

namespace shiftwork {

using Symbols = std::vector<SymbolId>;

bool is_finite(const Grammar& grammar, const SymbolSets& sets);

// Every sentence, unless there are more than `most` or one has more tokens than that.
std::optional<std::vector<Symbols>> list_sentences(const Grammar& grammar, size_t most);

// A nonterminal stands only last in a right side, or only first.
bool is_right_linear(const Grammar& grammar);
bool is_left_linear(const Grammar& grammar);

// The textbook fixed-point iterations, each round reading only the one before. The last round changes nothing.
std::vector<BitSets> first_rounds(const Grammar& grammar, const SymbolSets& sets);   // a set per rule
std::vector<BitSets> follow_rounds(const Grammar& grammar, const SymbolSets& sets);  // a set per symbol

}  // namespace shiftwork
