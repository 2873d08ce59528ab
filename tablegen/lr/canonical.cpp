#include "tablegen/lr/canonical.h"

#include "tablegen/analysis/sequence_index.h"
#include "tablegen/lr/follow_sources.h"

namespace shiftwork {

LrAutomaton split_canonically(const Items& items, const LrAutomaton& lr0, uint32_t max_states) {
  FollowSources sources(items, lr0);
  BitSets scratch(1, items.grammar().terminal_count);
  SequenceIndex<uint64_t> token_sets;
  SequenceIndex<uint32_t> keys;  // a state's key is the token set of each kernel item, then its LR(0) state
  keys.insert(std::vector<uint32_t>{token_sets.insert(scratch[0]), 0});

  LrAutomaton split;
  std::vector<uint32_t> key, target_key, follow_of(items.grammar().symbols.size());
  while (split.size() < keys.size()) {
    key.assign(keys[split.size()].begin(), keys[split.size()].end());
    LrState state = lr0.states[key.back()];
    auto of_kernel = [&](uint32_t index) { return token_sets[key[index]]; };
    GotoId id = state.first_goto;
    for (Transition transition : state.gotos()) {
      sources.compute(id++, of_kernel, scratch[0]);
      follow_of[transition.symbol] = token_sets.insert(scratch[0]);
    }
    for (Transition& transition : state.transitions) {
      target_key.clear();
      for (ItemId item : lr0.states[transition.target].kernel) {
        target_key.push_back(items.in_kernel(item - 1) ? key[state.kernel_index(item - 1)]
                                                       : follow_of[items.lhs(item)]);
      }
      target_key.push_back(transition.target);
      transition.target = keys.insert(target_key);
    }
    split.add(std::move(state));
    check_state_limit(items.grammar(), keys.size(), max_states);
  }
  return split;
}

}  // namespace shiftwork
