// Cells that more than one action claims, and how Bison settles them.
#pragma once

#include <cstdint>
#include <vector>

#include "tablegen/lr/automaton.h"

namespace shiftwork {

struct Conflict {
  StateId state;
  SymbolId token;
  bool shifts;                // or accepts, for $end
  std::vector<RuleId> rules;  // sorted

  uint32_t shift_reduce() const { return shifts && !rules.empty(); }
  uint32_t reduce_reduce() const { return rules.empty() ? 0 : static_cast<uint32_t>(rules.size() - 1); }
  bool is_open() const { return shift_reduce() + reduce_reduce() > 0; }
};

// The contested cells of one state before precedence, by token. `lookaheads` has a set per reduction.
std::vector<Conflict> conflicts_in(const Grammar& grammar, const LrAutomaton& automaton, const BitSets& lookaheads,
                                   StateId state);

enum class Verdict : uint8_t {
  kShift,
  kReduce,
  kError,
  kUndecided,  // one side has no precedence
  kTie,        // equal under %precedence, which decides nothing either
};

// What precedence says of shifting `token` against reducing by `rule`.
Verdict precedence_verdict(const Grammar& grammar, SymbolId token, RuleId rule);

// Where the rule has a precedence and the token none: a sentence that says so. Otherwise empty.
std::string missing_precedence(const Grammar& grammar, const Conflict& conflict);

// Removes the actions that precedence rules out, and returns the one the table gets: an error where %nonassoc says so,
// else the shift, else the earliest rule. A shift comes without its target.
Action settle(const Grammar& grammar, Conflict& conflict);

}  // namespace shiftwork
