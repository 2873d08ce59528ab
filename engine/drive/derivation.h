// What parsing one sentence yields, and all that values, trees and attributes are built from.
#pragma once

#include <cstdint>
#include <span>

#include "engine/tables/lr_table.h"

namespace shiftwork {

// `begin` and `end` are indices into the record's positions, not byte offsets, so that records with the same
// tokens can share everything built from them.
struct Token {
  SymbolId symbol;
  uint32_t begin, end;
};

struct Derivation {
  std::span<const Token> tokens;       // without skipped text and $end
  std::span<const RuleId> reductions;  // the rightmost derivation reversed, without rule 0
};

}  // namespace shiftwork
