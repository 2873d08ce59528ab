// Why a grammar has each of its conflicts.
#pragma once

#include <optional>
#include <vector>

#include "inspect/report/ambiguity.h"

namespace shiftwork {

struct Counterexample {
  Conflict conflict;
  std::vector<ItemId> items;  // those that shift, then those that reduce
  // A stack in the conflict's state, on which the token can follow a reduction if it can on any.
  Symbols stack;
  std::optional<Symbols> input;      // the fewest tokens that build such a stack, unless they are too many to show
  std::optional<Method> removed_by;  // the weakest method without this conflict
  std::optional<uint32_t> removed_by_lookahead;  // failing that, the least k for which LR(k) is without it
  std::optional<Ambiguity> ambiguity;
};

// For the model's first `most` conflicts.
std::vector<Counterexample> find_counterexamples(const ParserModel& model, size_t most);

}  // namespace shiftwork
