#include "tablegen/attributes/compile.h"

#include <fmt/format.h>

#include <algorithm>

#include "tablegen/attributes/classes.h"
#include "tablegen/attributes/code.h"
#include "tablegen/attributes/plans.h"

namespace shiftwork {
namespace attributes {
namespace {

void refuse_if_circular(const AttributeGrammar& model) {
  Circularity verdict = test_exactly_acyclic(model);
  if (verdict.obstacle) {
    throw model.grammar.error(model.grammar.rules[verdict.obstacle->rule].where,
                              "the attribute rules are circular: " + verdict.obstacle->reason);
  }
  if (verdict.decided) return;
  Obstacle suspect = *test_absolutely_acyclic(model).obstacle;
  throw model.grammar.error(model.grammar.rules[suspect.rule].where,
                            fmt::format("the attribute rules may be circular: {}, and the exact test passed its limit "
                                        "of {} combinations",
                                        suspect.reason, kMaxFlowCombinations));
}

void add_fields(const AttributeGrammar& model, AttributeProgram& program) {
  for (RuleId rule = 0; rule < model.rules.size() && program.field_names.empty(); ++rule) {
    if (model.symbol_at(rule, 0) != model.grammar.start()) continue;
    for (const Statement& statement : model.rules[rule]) {
      if (!statement.target || statement.target->occurrence.position != 0) continue;
      program.field_names.push_back(statement.target->name);
      program.field_slots.push_back(statement.target->occurrence.slot);
    }
  }
}

// Puts each statement after those of its rule that define what it reads.
void sort_statements(std::vector<Statement>& statements) {
  for (auto next = statements.begin(); next != statements.end(); ++next) {
    std::set<Occurrence> undefined;
    for (auto later = next; later != statements.end(); ++later) {
      if (later->target) undefined.insert(later->target->occurrence);
    }
    auto ready = std::find_if(next, statements.end(), [&](const Statement& statement) {
      return std::none_of(statement.reads.begin(), statement.reads.end(),
                          [&](Occurrence at) { return undefined.contains(at); });
    });
    std::rotate(next, ready, ready + 1);
  }
}

Strategy cheapest_strategy(const AttributeGrammar& model, const AttributeProgram& program) {
  if (program.visits.empty()) return Strategy::kDependencyOrder;
  // Only a tree knows the text of a nonterminal.
  bool needs_tree = std::any_of(program.code.begin(), program.code.end(),
                                [](const Instruction& instruction) { return instruction.op == Op::kMatchedText; });
  return needs_tree || test_purely_synthesized(model) ? Strategy::kVisitPlans : Strategy::kDuringReductions;
}

AttributeProgram compile(AttributeGrammar model) {
  refuse_if_circular(model);
  AttributeProgram program{.symbols = model.symbols};
  add_fields(model, program);
  for (std::vector<Statement>& statements : model.rules) sort_statements(statements);
  generate_code(model, program);
  if (MergedFlows flows = test_absolutely_acyclic(model); !flows.obstacle)
    program.visits = plan_visits(model, flows.of_symbol);
  program.strategy = cheapest_strategy(model, program);
  return program;
}

}  // namespace
}  // namespace attributes

bool has_attribute_rules(const Grammar& grammar) {
  return !grammar.inherited.empty() || std::any_of(grammar.rules.begin(), grammar.rules.end(),
                                                   [](const Rule& rule) { return rule.attribute_rules.has_value(); });
}

std::shared_ptr<const AttributeProgram> compile_attributes(const Grammar& grammar) {
  if (!has_attribute_rules(grammar)) return nullptr;
  return std::make_shared<const AttributeProgram>(attributes::compile(attributes::read_attribute_grammar(grammar)));
}

}  // namespace shiftwork
