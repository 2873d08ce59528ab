// Runs plain tables ahead of time, as far as a pair of states and one lookahead token determine.
#pragma once

#include <vector>

#include "engine/packed/plain_tables.h"

namespace shiftwork {

// The two topmost states of the stack. `below` is kNone where the top state's steps do not depend on it.
struct StatePair {
  StateId below, top;
};

// Many plain steps as one.
struct FoldedStep {
  static constexpr size_t kMaxRules = 32;
  static constexpr size_t kMaxPushes = 16;  // how far the stack may grow within the step

  bool possible = false;  // false for a syntax error
  bool consumes = false;  // the token was shifted or accepted
  int growth = 0;         // of the stack; at most 1
  // Either the new pair is known, or its top is the goto on `nonterminal` of whichever state lies below.
  StatePair next{};
  uint32_t nonterminal = kNone;
  std::vector<RuleId> rules;
  std::vector<StateId> states;  // the top state at each of the plain steps
  int peak = 0;                 // the most that the stack grew meanwhile
};

class FoldSimulation {
 public:
  explicit FoldSimulation(const PlainTables& plain) : plain_(plain), traits_(plain.numbering().states) {}

  // The result is valid until the next call.
  const FoldedStep& run(StatePair pair, SymbolId token);
  // Whether knowing the state below lets more be folded.
  bool looks_below(StateId top) { return traits_of(top).reduces_short_rule; }

 private:
  struct Traits {
    bool known = false, reduces_short_rule = false;
    uint32_t only_reduction = 0;  // the action that the state takes on every token, or 0
  };

  const Traits& traits_of(StateId state);
  bool apply(uint32_t code);
  void settle(int growth, StatePair next, uint32_t nonterminal);

  const PlainTables& plain_;
  std::vector<Traits> traits_;
  std::vector<StateId> stack_;
  bool consumed_ = false;
  size_t settled_rules_ = 0, settled_states_ = 0;
  int peak_ = 0;
  FoldedStep step_;
};

}  // namespace shiftwork
