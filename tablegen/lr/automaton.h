// The automaton of item sets. Every method has one; they differ in how finely they split the LR(0) states.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "tablegen/lr/items.h"

namespace shiftwork {

using GotoId = uint32_t;  // numbers the transitions on nonterminals, state by state

struct Transition {
  SymbolId symbol;
  StateId target;
};

struct LrState {
  std::vector<ItemId> kernel;           // sorted
  std::vector<Transition> transitions;  // by symbol: shifts, then gotos
  std::vector<RuleId> reductions;       // sorted
  uint32_t shift_count = 0;
  bool accepts = false;  // holds `$accept: start . $end`, which has no transition
  GotoId first_goto = 0;
  uint32_t first_reduction = 0, first_kernel_item = 0;  // these are numbered as the gotos are

  std::span<const Transition> shifts() const { return std::span(transitions).first(shift_count); }
  std::span<const Transition> gotos() const { return std::span(transitions).subspan(shift_count); }

  // These four take only what the state has.
  StateId target(SymbolId symbol) const { return find(transitions, symbol)->target; }
  GotoId goto_on(SymbolId nonterminal) const {
    return first_goto + static_cast<uint32_t>(find(gotos(), nonterminal) - gotos().data());
  }
  uint32_t reduction_of(RuleId rule) const { return first_reduction + position(reductions, rule); }
  uint32_t kernel_index(ItemId item) const { return position(kernel, item); }

 private:
  static const Transition* find(std::span<const Transition> among, SymbolId symbol) {
    return std::partition_point(among.data(), among.data() + among.size(),
                                [&](const Transition& transition) { return transition.symbol < symbol; });
  }
  template <class Value>
  static uint32_t position(const std::vector<Value>& sorted, Value value) {
    return static_cast<uint32_t>(std::lower_bound(sorted.begin(), sorted.end(), value) - sorted.begin());
  }
};

struct LrAutomaton {
  std::vector<LrState> states;
  uint32_t goto_count = 0, reduction_count = 0, kernel_item_count = 0;

  uint32_t size() const { return static_cast<uint32_t>(states.size()); }
  // Appends a finished state, and numbers its gotos, reductions and kernel items.
  void add(LrState state);
  Relation predecessors() const;
};

LrAutomaton build_lr0(const Items& items, uint32_t max_states);

// Adds the tokens that `state` shifts, with $end if it accepts.
void add_shifted_tokens(const LrState& state, BitRow tokens);

// Throws Error if `count` is past `max_states`.
void check_state_limit(const Grammar& grammar, size_t count, uint32_t max_states);

}  // namespace shiftwork
