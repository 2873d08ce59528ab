#include "tablegen/lr/automaton.h"

#include <fmt/format.h>

#include "tablegen/analysis/sequence_index.h"

namespace shiftwork {
namespace {

// States are numbered breadth first and in symbol order.
class Lr0Builder {
 public:
  explicit Lr0Builder(const Items& items)
      : items_(items), moved_(items.grammar().symbols.size()), next_symbols_(1, moved_.size()) {}

  LrAutomaton build(uint32_t max_states) {
    LrAutomaton automaton;
    kernels_.insert(std::vector{items_.first_of(0)});
    while (automaton.size() < kernels_.size()) {
      automaton.add(expand(kernels_[automaton.size()]));
      check_state_limit(items_.grammar(), kernels_.size(), max_states);
    }
    return automaton;
  }

 private:
  LrState expand(std::span<const ItemId> kernel) {
    LrState state;
    state.kernel.assign(kernel.begin(), kernel.end());
    std::vector<ItemId> closure = items_.closure(kernel);
    for (ItemId item : closure) {
      SymbolId symbol = items_.next(item);
      if (symbol == kNone) {
        state.reductions.push_back(items_.rule(item));
      } else if (symbol == kEndToken) {
        state.accepts = true;
      } else {
        bits::add(next_symbols_[0], symbol);
        moved_[symbol].push_back(item + 1);
      }
    }
    std::sort(state.reductions.begin(), state.reductions.end());
    state.transitions.reserve(closure.size() - state.reductions.size());
    bits::for_each(next_symbols_[0], [&](SymbolId symbol) {
      std::vector<ItemId>& moved = moved_[symbol];
      if (moved.size() > 1) std::sort(moved.begin(), moved.end());
      state.transitions.push_back({symbol, kernels_.insert(moved)});
      state.shift_count += items_.grammar().is_terminal(symbol);
      moved.clear();
    });
    bits::clear(next_symbols_[0]);
    return state;
  }

  const Items& items_;
  SequenceIndex<ItemId> kernels_;
  std::vector<std::vector<ItemId>> moved_;  // per symbol, the kernel that it leads to
  BitSets next_symbols_;
};

}  // namespace

void LrAutomaton::add(LrState state) {
  state.first_goto = goto_count;
  state.first_reduction = reduction_count;
  state.first_kernel_item = kernel_item_count;
  kernel_item_count += state.kernel.size();
  goto_count += state.gotos().size();
  reduction_count += state.reductions.size();
  states.push_back(std::move(state));
}

Relation LrAutomaton::predecessors() const {
  Relation::Pairs pairs;
  for (StateId state = 0; state < size(); ++state) {
    for (Transition transition : states[state].transitions) pairs.emplace_back(transition.target, state);
  }
  return {size(), pairs};
}

LrAutomaton build_lr0(const Items& items, uint32_t max_states) { return Lr0Builder(items).build(max_states); }

void add_shifted_tokens(const LrState& state, BitRow tokens) {
  for (Transition shift : state.shifts()) bits::add(tokens, shift.symbol);
  if (state.accepts) bits::add(tokens, kEndToken);
}

void check_state_limit(const Grammar& grammar, size_t count, uint32_t max_states) {
  if (count <= max_states) return;
  throw Error(Error::Kind::kLimit,
              fmt::format("{}: the automaton has more than {} states; raise the limit with --max-states, or use a "
                          "method with fewer states",
                          grammar.file, max_states));
}

}  // namespace shiftwork
