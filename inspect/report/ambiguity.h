#pragma once

#include <array>
#include <optional>

#include "inspect/report/example_tree.h"

namespace shiftwork {

// Two parse trees of one sentence, which part ways at a conflict.
struct Ambiguity {
  std::array<RuleId, 2> choices;  // what each does there: a reduction, or kNone for the shift
  std::array<ExampleTree, 2> trees;
  size_t position;  // the tokens before the conflict
};

// Tries at most `budget` pairs of stacks, and takes those it tried from it. Finding nothing proves nothing.
std::optional<Ambiguity> find_ambiguity(const ParserModel& model, const Conflict& conflict, size_t& budget);

}  // namespace shiftwork
