// The textbook LR machine, fed one token at a time. It defines every result and finds every error.
#pragma once

#include <cstdint>
#include <memory_resource>
#include <span>
#include <string>
#include <vector>

#include "engine/tables/lr_table.h"

namespace shiftwork {

class ReferenceParser {
 public:
  enum class Step : uint8_t {
    kShifted,
    kAccepted,    // only for kEndToken
    kUnexpected,  // no sentence continues so
    kEndless,     // resolved conflicts lead to reductions without end
    kTooDeep,
  };

  ReferenceParser(const LrTable& lr, uint64_t max_depth,
                  std::pmr::memory_resource* memory = std::pmr::get_default_resource());

  void reset();
  // Continues from a stack that this table has built.
  void restore(std::span<const StateId> stack) {
    stack_.assign(stack.begin(), stack.end());
    reductions_.clear();
  }
  // Reduces as far as `token` demands and shifts it. If that fails, nothing has changed: so `expected` is exact.
  Step push(SymbolId token);
  // Whether push() would shift or accept, the depth limit aside.
  bool can_take(SymbolId token);
  // The tokens that can come next, in symbol order.
  std::vector<SymbolId> expected();
  // The wording of a failed push, without the expected tokens.
  std::string describe(Step step, SymbolId token) const;

  StateId top() const { return stack_.back(); }
  std::span<const StateId> stack() const { return stack_; }
  std::span<const RuleId> reductions() const { return reductions_; }

 private:
  struct Trial {
    Step step;
    size_t kept;   // entries of the stack that remain under `pushed_`
    size_t depth;  // the greatest reached
  };

  Action at(StateId state, SymbolId symbol) const {
    return dense_.empty() ? lr_.at(state, symbol) : dense_[state * symbol_count_ + symbol];
  }
  void fill_dense();
  Trial try_token(SymbolId token);

  const LrTable& lr_;
  uint64_t max_depth_;
  uint32_t symbol_count_;
  std::vector<Action> dense_;  // for small tables, spares the search in a row
  std::pmr::vector<StateId> stack_, pushed_;
  std::pmr::vector<RuleId> reductions_;
};

}  // namespace shiftwork
