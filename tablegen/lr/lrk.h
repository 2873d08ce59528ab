// Canonical LR(k) for k up to 3, for classifying and tracing. The engine does not run it.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "tablegen/lr/conflicts.h"

namespace shiftwork {

constexpr uint32_t kMaxLookahead = 3;

// Up to k tokens; fewer only if the last is $end.
using LookaheadString = std::vector<SymbolId>;

struct LrkMachine {
  uint32_t k = 0;
  LrAutomaton automaton;
  // Per state, every action that claims a lookahead. A cell's token is the first of its lookahead.
  std::vector<std::map<LookaheadString, Conflict>> cells;
  bool has_conflict = false;  // before precedence
};

struct LrkLimits {
  uint32_t max_states;
  uint64_t max_work;              // in lookahead strings handled
  bool stop_at_conflict = false;  // the machine is then unfinished
};

// Nothing past the limits.
std::optional<LrkMachine> build_lrk(const Items& items, uint32_t k, const LrkLimits& limits);

}  // namespace shiftwork
