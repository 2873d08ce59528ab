// Where a grammar stands among the textbook classes. These concern its rules alone: precedence plays no part.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tablegen/analysis/language.h"
#include "tablegen/analysis/ll1.h"
#include "tablegen/lr/conflicts.h"

namespace shiftwork {

// An LR(0) state with a complete item beside another, or beside a shift. The start rule counts as complete.
struct InadequateState {
  Symbols prefix;
  std::vector<RuleId> complete;
  Symbols shifts;
};

struct ContestedCell {
  Conflict conflict;
  Symbols lookahead, prefix;
};

struct MethodConflicts {
  std::string key, title;  // "slr1", "SLR(1)"
  uint32_t automaton_states = 0, states = 0, shift_reduce = 0, reduce_reduce = 0;
  std::vector<ContestedCell> cells;  // at most kMaxListed
};

// What is optional is absent where a limit ended the search.
struct Classification {
  static constexpr size_t kMaxListed = 1000;

  Symbols unproductive, unreachable, useless_nonterminals, unused_tokens, nullable;
  bool finite = false, right_linear = false, left_linear = false;
  std::optional<std::vector<Symbols>> language;  // if finite and small

  std::vector<Ll1Conflict> ll1_conflicts;
  BitSets predict;

  uint32_t lr0_states = 0;
  std::vector<InadequateState> inadequate_states;
  std::vector<MethodConflicts>
      methods;  // SLR, LALR, canonical LR(1), and beyond up to min_lr_k, as far as they fit the limits
  bool is_lr0_with_end_marker = false, is_slr1 = false, is_lalr1 = false, is_lr1 = false;
  std::optional<uint32_t> min_lr_k;
  uint32_t not_lr_up_to = 0;  // without min_lr_k, the greatest k that is ruled out
  std::optional<bool> ambiguous;
};

Classification classify(const Grammar& grammar, uint32_t max_states);

}  // namespace shiftwork
