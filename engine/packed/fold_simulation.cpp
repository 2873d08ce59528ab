#include "engine/packed/fold_simulation.h"

namespace shiftwork {

const FoldedStep& FoldSimulation::run(StatePair pair, SymbolId token) {
  stack_.assign({pair.below, pair.top});
  step_.possible = consumed_ = false;
  step_.rules.clear();
  step_.states.clear();
  settled_rules_ = settled_states_ = 0;
  peak_ = 0;
  while (step_.rules.size() < FoldedStep::kMaxRules && stack_.size() < FoldedStep::kMaxPushes) {
    // After the shift the next token is unknown, but some states reduce whatever it is.
    uint32_t code = consumed_ ? traits_of(stack_.back()).only_reduction : plain_.action(stack_.back(), token);
    if (code == 0 || !apply(code)) break;
  }
  step_.rules.resize(settled_rules_);
  step_.states.resize(settled_states_);
  return step_;
}

// Returns whether the simulation can go on.
bool FoldSimulation::apply(uint32_t code) {
  const Numbering& numbers = plain_.numbering();
  int height = static_cast<int>(stack_.size());
  step_.states.push_back(stack_.back());
  if (code == numbers.states) {
    consumed_ = true;
    settle(height - 3, {kNone, 0}, kNone);
    return false;
  }
  if (code < numbers.states) {
    consumed_ = true;
    stack_.push_back(code);
  } else {
    RuleId rule = code - numbers.states;
    step_.rules.push_back(rule);
    uint32_t nonterminal = numbers.pushes[rule + 1];
    height -= static_cast<int>(numbers.pops[rule + 1]);
    if (height <= 0 || stack_[height - 1] == kNone) {
      settle(height - 1, {}, nonterminal);
      return false;
    }
    stack_.resize(height);
    stack_.push_back(plain_.go(stack_.back(), nonterminal));
    // Only a pair that no sentence reaches can ask for a goto that is not there.
    if (stack_.back() >= numbers.states) return false;
  }
  peak_ = std::max(peak_, static_cast<int>(stack_.size()) - 2);
  if (stack_.size() <= 3) settle(static_cast<int>(stack_.size()) - 2, {stack_.end()[-2], stack_.back()}, kNone);
  return true;
}

// Makes what has happened so far the step, unless a later point will do as well.
void FoldSimulation::settle(int growth, StatePair next, uint32_t nonterminal) {
  step_.possible = true;
  step_.consumes = consumed_;
  step_.growth = growth;
  step_.next = next;
  step_.nonterminal = nonterminal;
  step_.peak = peak_;
  settled_rules_ = step_.rules.size();
  settled_states_ = step_.states.size();
}

const FoldSimulation::Traits& FoldSimulation::traits_of(StateId state) {
  Traits& traits = traits_[state];
  if (traits.known) return traits;
  const Numbering& numbers = plain_.numbering();
  uint32_t first = plain_.action(state, kEndToken);
  traits = {true, false, first > numbers.states ? first : 0};
  for (SymbolId token = 0; token < numbers.terminals; ++token) {
    uint32_t code = plain_.action(state, token);
    if (code != first) traits.only_reduction = 0;
    if (code > numbers.states && numbers.pops[code - numbers.states + 1] <= 1) traits.reduces_short_rule = true;
  }
  return traits;
}

}  // namespace shiftwork
