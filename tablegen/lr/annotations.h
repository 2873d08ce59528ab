// IELR's annotations: how the lookaheads of a state's kernel decide a conflict, in that state or a later one.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "tablegen/lr/follow_sources.h"
#include "tablegen/lr/lookaheads.h"

namespace shiftwork {

// A reduction joins the conflict always, or when the token is a lookahead of one of `kernel_items`.
struct Contribution {
  RuleId rule;
  bool always;
  std::vector<uint32_t> kernel_items;  // sorted indices
};

// How a conflict ends.
struct ConflictOutcome {
  Action action;
  // Bison's IELR takes a tie under %precedence for a reduction, though its tables then shift. Keeping apart what
  // either view keeps apart gives Bison's states wherever those are enough, and the right language everywhere.
  Action with_ties_reduced;

  bool operator==(const ConflictOutcome&) const = default;
};

struct Annotation {
  SymbolId token;
  bool shifts;
  std::vector<Contribution> contributions;  // by rule

  // For a copy of the state with these lookaheads per kernel item. Nothing if no action claims the token.
  std::optional<ConflictOutcome> outcome(const Grammar& grammar, const BitSets& lookaheads) const;
};

// Per LR(0) state, the conflicts whose outcome can depend on how the state was reached.
std::vector<std::vector<Annotation>> annotate_states(const Items& items, const LrAutomaton& lr0, const Lookaheads& lalr,
                                                     const FollowSources& sources);

}  // namespace shiftwork
