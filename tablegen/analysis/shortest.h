#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tablegen/grammar/grammar.h"

namespace shiftwork {

// For each symbol, a derivation of a string of tokens with as few tokens as possible, and among those few steps.
struct ShortestDerivations {
  // Lengths saturate here: a small grammar's shortest sentence can be astronomically long.
  static constexpr uint32_t kHuge = 1 << 30;

  explicit ShortestDerivations(const Grammar& grammar);

  uint32_t length_of(std::span<const SymbolId> symbols) const;

  std::vector<uint32_t> length;  // in tokens
  std::vector<uint32_t> steps;   // the rules applied
  std::vector<RuleId> rule;      // the first of them; kNone for a token or a useless nonterminal
};

}  // namespace shiftwork
