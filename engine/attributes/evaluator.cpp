#include "engine/attributes/evaluator.h"

#include <algorithm>

#include "engine/attributes/reduction_evaluator.h"
#include "engine/attributes/tree_evaluators.h"

namespace shiftwork {

struct AttributeEvaluator::Parts {
  using Strategy = attributes::Strategy;

  Parts(const RecordType& type, Strategy cheapest)
      : lr(type.tables->lr),
        program(*type.tables->attributes),
        strategy(std::max(cheapest, program.strategy)),
        machine(program),
        tokens(type, machine),
        tree(*type.tables, machine, tokens),
        by_plans(lr, program),
        by_dependencies(program, machine) {}

  // Built when first needed: an evaluator that only annotates never needs it.
  attributes::ReductionEvaluator* during_reductions() {
    if (strategy == Strategy::kDuringReductions && !reducer) {
      if (auto table = attributes::ReductionTable::build(lr, program, tokens)) {
        reducer.emplace(std::move(*table), machine, tokens);
      } else {
        strategy = Strategy::kVisitPlans;
      }
    }
    return reducer ? &*reducer : nullptr;
  }

  std::optional<AttributeFailure> evaluate_tree(const AttributeInput& input, std::span<const RuleId> reductions) {
    if (strategy != Strategy::kDependencyOrder && !program.visits.empty()) {
      if (!tree.build(input, reductions) && by_plans.evaluate(tree)) return std::nullopt;
    }
    std::optional<AttributeFailure> failure = tree.build(input, reductions);
    return failure ? failure : by_dependencies.evaluate(tree);
  }

  void export_fields(uint32_t frame, Scalar* fields) {
    const std::vector<attributes::Attribute>& start = program.symbols[lr.rules[0].rhs[0]];
    for (uint32_t slot : program.field_slots) {
      *fields++ = machine.scalar(start[slot].type, machine.value(frame + slot), results);
    }
  }

  const LrTable& lr;
  const AttributeProgram& program;
  Strategy strategy;
  attributes::Machine machine;
  attributes::TokenLoader tokens;
  attributes::Tree tree;
  attributes::PlanEvaluator by_plans;
  attributes::DependencyEvaluator by_dependencies;
  std::optional<attributes::ReductionEvaluator> reducer;
  Arena results{std::pmr::get_default_resource()};
};

AttributeEvaluator::AttributeEvaluator(const RecordType& type, attributes::Strategy cheapest)
    : parts_(std::make_unique<Parts>(type, cheapest)) {}

AttributeEvaluator::~AttributeEvaluator() = default;

std::optional<AttributeFailure> AttributeEvaluator::evaluate(const AttributeInput& input,
                                                             std::span<const RuleId> reductions, Scalar* fields) {
  if (parse_and_evaluate(input, UINT64_MAX, fields)) return std::nullopt;
  std::optional<AttributeFailure> failure = parts_->evaluate_tree(input, reductions);
  if (!failure) parts_->export_fields(parts_->tree.frames(parts_->tree.root())[attributes::kOwnFrame + 1], fields);
  return failure;
}

bool AttributeEvaluator::can_parse() const { return parts_->during_reductions() != nullptr; }

bool AttributeEvaluator::parse_and_evaluate(const AttributeInput& input, uint64_t max_depth, Scalar* fields) {
  attributes::ReductionEvaluator* reducer = parts_->during_reductions();
  std::optional<uint32_t> frame = reducer != nullptr ? reducer->evaluate(input, max_depth) : std::nullopt;
  if (frame) parts_->export_fields(*frame, fields);
  return frame.has_value();
}

void AttributeEvaluator::annotate(const AttributeInput& input, std::span<const RuleId> reductions) {
  parts_->evaluate_tree(input, reductions);
}

std::vector<NodeAttribute> AttributeEvaluator::attributes_of(size_t index) {
  Parts& parts = *parts_;
  uint32_t offset = parts.tree.frames(index)[attributes::kOwnFrame];
  std::vector<NodeAttribute> found;
  for (const attributes::Attribute& attribute : parts.program.symbols[parts.lr.rules[parts.tree.rule(index)].lhs]) {
    found.push_back(
        {attribute.name, parts.machine.scalar(attribute.type, parts.machine.value(offset++), parts.results)});
  }
  return found;
}

void AttributeEvaluator::release() { parts_->results.reset(); }

}  // namespace shiftwork
