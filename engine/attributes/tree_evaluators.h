// The two ways to evaluate a tree.
#pragma once

#include <optional>
#include <vector>

#include "engine/attributes/tree.h"

namespace shiftwork::attributes {

// Follows the visit plans, and gives up at the first fault.
class PlanEvaluator {
 public:
  PlanEvaluator(const LrTable& lr, const AttributeProgram& program);
  bool evaluate(Tree& tree);

 private:
  struct Activation {
    uint32_t node;
    const PlanStep *next, *end;
  };

  const AttributeProgram& program_;
  std::vector<uint32_t> alternative_;  // per rule, its place among those of its left side
  std::vector<Activation> stack_;
};

// Evaluates each attribute after those it reads. It defines every failure: all that does not depend on a fault is
// evaluated, and the first failed `require` in the text is reported, or else the first other fault.
class DependencyEvaluator {
 public:
  DependencyEvaluator(const AttributeProgram& program, Machine& machine) : program_(program), machine_(machine) {}
  std::optional<AttributeFailure> evaluate(Tree& tree);

 private:
  enum class State : uint8_t { kKnown, kWaiting, kOpen, kFailed };
  struct Task {
    uint32_t node, equation;
  };

  void find_definitions(const Tree& tree);
  void demand(Tree& tree, Task task);
  bool run(Tree& tree, uint32_t node, const Equation& equation);

  const AttributeProgram& program_;
  Machine& machine_;
  std::vector<State> states_;      // per value
  std::vector<Task> definitions_;  // per value
  std::vector<Task> stack_;
  std::optional<AttributeFailure> failure_;
  bool failure_is_required_ = false;
};

}  // namespace shiftwork::attributes
