#include "engine/attributes/tree_evaluators.h"

#include "engine/tables/archive.h"

namespace shiftwork::attributes {

PlanEvaluator::PlanEvaluator(const LrTable& lr, const AttributeProgram& program) : program_(program) {
  std::vector<uint32_t> rules_seen(lr.symbol_count());
  for (const LrRule& rule : lr.rules) alternative_.push_back(rules_seen[rule.lhs]++);
}

bool PlanEvaluator::evaluate(Tree& tree) {
  // Each visit but a node's first brings it a new attribute; only damaged plans make more.
  size_t visits_left = size_t{tree.root()} + tree.frames_end();
  auto enter = [&](uint32_t node, uint32_t visit) {
    const std::vector<PlanStep>& plan = program_.visits[visit].plans[alternative_[tree.rule(node)]];
    return Activation{node, plan.data(), plan.data() + plan.size()};
  };
  stack_.assign(1, enter(tree.root(), 0));
  while (!stack_.empty()) {
    Activation& active = stack_.back();
    if (active.next == active.end) {
      stack_.pop_back();
      continue;
    }
    uint32_t node = active.node;
    PlanStep step = *active.next++;
    if (step.child == 0) {
      if (tree.run(node, program_.rules[tree.rule(node)][step.index]) != Fault::kNone) return false;
    } else {
      if (visits_left-- == 0) return false;
      stack_.push_back(enter(tree.child(node, step.child), step.index));
    }
  }
  return true;
}

std::optional<AttributeFailure> DependencyEvaluator::evaluate(Tree& tree) {
  failure_.reset();
  find_definitions(tree);
  for (uint32_t node = 0; node <= tree.root(); ++node) {
    for (uint32_t i = 0; i < program_.rules[tree.rule(node)].size(); ++i) demand(tree, {node, i});
  }
  return std::move(failure_);
}

void DependencyEvaluator::find_definitions(const Tree& tree) {
  states_.assign(tree.frames_end(), State::kKnown);
  definitions_.resize(tree.frames_end());
  for (uint32_t node = 0; node <= tree.root(); ++node) {
    const std::vector<Equation>& equations = program_.rules[tree.rule(node)];
    for (uint32_t i = 0; i < equations.size(); ++i) {
      Operand target = equations[i].target;
      if (target.frame == kGlobalFrame) continue;
      uint32_t value = tree.frames(node)[target.frame] + target.slot;
      states_[value] = State::kWaiting;
      definitions_[value] = {node, i};
    }
  }
}

void DependencyEvaluator::demand(Tree& tree, Task task) {
  stack_.assign(1, task);
  while (!stack_.empty()) {
    uint32_t node = stack_.back().node;
    const Equation& equation = program_.rules[tree.rule(node)][stack_.back().equation];
    auto value_of = [&](Operand operand) { return tree.frames(node)[operand.frame] + operand.slot; };
    State of_require = State::kWaiting;
    State& state = equation.target.frame == kGlobalFrame ? of_require : states_[value_of(equation.target)];
    if (state == State::kKnown || state == State::kFailed) {
      stack_.pop_back();
      continue;
    }
    state = State::kOpen;
    size_t height = stack_.size();
    bool can_run = true;
    for (uint32_t i = equation.begin; i < equation.end; ++i) {
      for (Operand read : {program_.code[i].a, program_.code[i].b}) {
        State input = states_[value_of(read)];
        require_intact(input != State::kOpen, "attributes depend on each other in a circle");
        if (input == State::kWaiting) stack_.push_back(definitions_[value_of(read)]);
        can_run &= input == State::kKnown;
      }
    }
    if (stack_.size() > height) continue;
    state = can_run && run(tree, node, equation) ? State::kKnown : State::kFailed;
    stack_.pop_back();
  }
}

bool DependencyEvaluator::run(Tree& tree, uint32_t node, const Equation& equation) {
  Fault fault = tree.run(node, equation);
  if (fault == Fault::kNone) return true;
  bool is_required = fault == Fault::kRequired;
  uint32_t token = tree.tokens_of(node, equation.blamed).begin;
  if (!failure_ || std::pair(!is_required, token) < std::pair(!failure_is_required_, failure_->token)) {
    failure_ = tree.failure_at(token, machine_.explain(fault));
    failure_is_required_ = is_required;
  }
  return false;
}

}  // namespace shiftwork::attributes
