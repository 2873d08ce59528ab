#include "tablegen/lr/ielr.h"

#include "tablegen/lr/annotations.h"

namespace shiftwork {
namespace {

// Pushes the lookaheads that annotations mention through the automaton, and sends each transition to a copy of its
// target that agrees with them on every outcome. Which copy that is depends on the order of visits; the order here is
// the paper's, so the number of states is Bison's.
class StateSplitter {
 public:
  StateSplitter(const Items& items, const LrAutomaton& lr0, const Lookaheads& lalr, uint32_t max_states)
      : items_(items),
        lr0_(lr0),
        max_states_(max_states),
        sources_(items, lr0),
        annotations_(annotate_states(items, lr0, lalr, sources_)) {
    for (StateId core = 0; core < lr0.size(); ++core) {
      copies_.push_back({core, core, false, lr0.states[core].transitions, no_lookaheads(core)});
      relevant_.push_back(no_lookaheads(core));
      for (const Annotation& annotation : annotations_[core]) {
        for (const Contribution& contribution : annotation.contributions) {
          for (uint32_t index : contribution.kernel_items) bits::add(relevant_[core][index], annotation.token);
        }
      }
    }
  }

  // Nothing if no state has to be split.
  std::optional<LrAutomaton> split() {
    for (StateId state = 0; state < copies_.size(); ++state) {
      for (size_t index = 0; index < copies_[state].transitions.size(); ++index) {
        if (redirect(state, index)) spread_from(copies_[state].transitions[index].target);
      }
    }
    if (copies_.size() == lr0_.size()) return std::nullopt;
    LrAutomaton automaton;
    for (Copy& copy : copies_) {
      LrState state = lr0_.states[copy.core];
      state.transitions = std::move(copy.transitions);
      automaton.add(std::move(state));
    }
    return automaton;
  }

 private:
  struct Copy {
    StateId core, next_copy;  // the copies of one LR(0) state form a ring
    bool entered;
    std::vector<Transition> transitions;
    BitSets lookaheads;  // per kernel item
  };

  size_t kernel_size(StateId core) const { return lr0_.states[core].kernel.size(); }
  BitSets no_lookaheads(StateId core) const { return {kernel_size(core), items_.grammar().terminal_count}; }

  // Passes a state's new lookaheads on, depth first, as far as states have been entered.
  void spread_from(StateId changed) {
    std::vector<std::pair<StateId, size_t>> path{{changed, 0}};
    while (!path.empty()) {
      auto [state, index] = path.back();
      ++path.back().second;
      if (index == copies_[state].transitions.size() || !copies_[copies_[state].transitions[index].target].entered) {
        path.pop_back();
      } else if (redirect(state, index)) {
        path.emplace_back(copies_[state].transitions[index].target, 0);
      }
    }
  }

  // Returns whether the transition's target had been entered before and has now gained lookaheads.
  bool redirect(StateId state, size_t index) {
    StateId target = copies_[state].transitions[index].target, core = copies_[target].core;
    if (annotations_[core].empty()) {
      copies_[target].entered = true;
      return false;
    }
    BitSets incoming = passed_on(copies_[state], core);
    target = copy_for(target, incoming);
    copies_[state].transitions[index].target = target;
    bool gained = false;
    for (size_t i = 0; i < kernel_size(core); ++i) gained |= bits::unite(copies_[target].lookaheads[i], incoming[i]);
    return std::exchange(copies_[target].entered, true) && gained;
  }

  BitSets passed_on(const Copy& from, StateId core) const {
    const LrState& source = lr0_.states[from.core];
    auto of_kernel = [&](uint32_t index) { return from.lookaheads[index]; };
    BitSets sets = no_lookaheads(core);
    for (size_t i = 0; i < kernel_size(core); ++i) {
      if (bits::empty(relevant_[core][i])) continue;
      ItemId item = lr0_.states[core].kernel[i] - 1;
      if (items_.in_kernel(item)) {
        bits::assign(sets[i], of_kernel(source.kernel_index(item)));
      } else {
        sources_.compute(source.goto_on(items_.lhs(item)), of_kernel, sets[i]);
      }
      bits::intersect(sets[i], relevant_[core][i]);
    }
    return sets;
  }

  // The first copy from `preferred` on that can take `incoming`, else a new one.
  StateId copy_for(StateId preferred, const BitSets& incoming) {
    StateId last = preferred;
    for (;; last = copies_[last].next_copy) {
      if (!copies_[last].entered || agrees(copies_[last], incoming)) return last;
      if (copies_[last].next_copy == preferred) break;
    }
    check_state_limit(items_.grammar(), copies_.size() + 1, max_states_);
    StateId core = copies_[preferred].core;
    copies_[last].next_copy = static_cast<StateId>(copies_.size());
    copies_.push_back({core, preferred, false, copies_[preferred].transitions, no_lookaheads(core)});
    return copies_[last].next_copy;
  }

  bool agrees(const Copy& copy, const BitSets& incoming) const {
    for (const Annotation& annotation : annotations_[copy.core]) {
      std::optional<ConflictOutcome> wanted = annotation.outcome(items_.grammar(), incoming);
      if (wanted && annotation.outcome(items_.grammar(), copy.lookaheads).value_or(*wanted) != *wanted) return false;
    }
    return true;
  }

  const Items& items_;
  const LrAutomaton& lr0_;
  uint32_t max_states_;
  FollowSources sources_;
  std::vector<std::vector<Annotation>> annotations_;
  std::vector<BitSets> relevant_;  // per LR(0) state and kernel item, the tokens that its annotations mention
  std::vector<Copy> copies_;
};

bool has_contested_cell(const Grammar& grammar, const LrAutomaton& automaton, const BitSets& lookaheads) {
  for (StateId state = 0; state < automaton.size(); ++state) {
    if (!conflicts_in(grammar, automaton, lookaheads, state).empty()) return true;
  }
  return false;
}

}  // namespace

LrMachine build_ielr(const Items& items, LrAutomaton lr0, uint32_t max_states) {
  Lookaheads lalr = exact_lookaheads(items, lr0);
  std::optional<LrAutomaton> split;
  if (has_contested_cell(items.grammar(), lr0, lalr.of_reduction)) {
    split = StateSplitter(items, lr0, lalr, max_states).split();
  }
  if (!split) return {std::move(lr0), std::move(lalr.of_reduction)};
  BitSets lookaheads = exact_lookaheads(items, *split).of_reduction;
  return {std::move(*split), std::move(lookaheads)};
}

}  // namespace shiftwork
