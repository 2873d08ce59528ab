#pragma once

#include <vector>

#include "engine/tables/table_set.h"
#include "tablegen/lexer/pattern_union.h"

namespace shiftwork {

// Past this, the lexer has no shared start states, and the reference driver tries its candidates one by one.
constexpr uint32_t kMaxSharedLexerStates = 100'000;

// Everything but `start_pattern`, which build_lexer() sets.
Framing build_framing(const Grammar& grammar);

// The patterns that may match in an LR state: a superset of the candidates of every stack with that top.
std::vector<uint32_t> lookahead_patterns(const PatternSet& set, const LrTable& lr, const Framing& framing,
                                         StateId state);

LexerTable build_lexer(const Grammar& grammar, const PatternSet& set, const LrTable& lr, Framing& framing);

}  // namespace shiftwork
