#include "tablegen/lr/follow_sources.h"

#include "tablegen/lr/lookaheads.h"

namespace shiftwork {

FollowSources::FollowSources(const Items& items, const LrAutomaton& lr0) : always(read_sets(items, lr0)) {
  auto can_end_its_rule = [&](ItemId item) {
    SymbolId symbol = items.next(item);
    return symbol != kNone && !items.grammar().is_terminal(symbol) && items.rest_is_nullable(item + 1);
  };
  size_t largest_kernel = 0;
  for (const LrState& state : lr0.states) largest_kernel = std::max(largest_kernel, state.kernel.size());
  kernel_items = BitSets(lr0.goto_count, largest_kernel);

  Relation::Pairs includes_within_state;
  for (const LrState& state : lr0.states) {
    for (uint32_t index = 0; index < state.kernel.size(); ++index) {
      ItemId item = state.kernel[index];
      if (can_end_its_rule(item)) bits::add(kernel_items[state.goto_on(items.next(item))], index);
    }
    GotoId id = state.first_goto;
    for (Transition transition : state.gotos()) {
      for (RuleId rule : items.rules_of(transition.symbol)) {
        ItemId item = items.first_of(rule);
        if (can_end_its_rule(item)) includes_within_state.emplace_back(state.goto_on(items.next(item)), id);
      }
      ++id;
    }
  }
  Relation includes(lr0.goto_count, includes_within_state);
  unite_along(includes, always);
  unite_along(includes, kernel_items);
}

}  // namespace shiftwork
