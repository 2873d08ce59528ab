#include "engine/tables/attribute_program.h"

#include "engine/tables/archive.h"

namespace shiftwork {
namespace attributes {
namespace {

void validate_equation(const AttributeProgram& program, const LrRule& rule, const Equation& equation) {
  auto exists = [&](Operand operand) {
    if (operand.frame == kGlobalFrame) return operand.slot < program.globals.size();
    size_t position = operand.frame - kOwnFrame;
    return position <= rule.rhs.size() &&
           operand.slot < program.symbols[position == 0 ? rule.lhs : rule.rhs[position - 1]].size();
  };
  require_intact(equation.begin <= equation.end && equation.end <= program.code.size() && exists(equation.target) &&
                     equation.blamed <= rule.rhs.size(),
                 "an attribute rule is out of range");
  for (uint32_t i = equation.begin; i < equation.end; ++i) {
    const Instruction& instruction = program.code[i];
    size_t most_skip = instruction.op == Op::kMatchedText ? rule.rhs.size() : equation.end - i - 1;
    require_intact(instruction.op <= Op::kSetSize && instruction.skip <= most_skip && exists(instruction.to) &&
                       exists(instruction.a) && exists(instruction.b),
                   "an attribute instruction is out of range");
  }
}

void validate_visits(const AttributeProgram& program, const LrTable& lr) {
  std::vector<std::vector<RuleId>> rules_of(lr.symbol_count());
  for (RuleId rule = 0; rule < lr.rules.size(); ++rule) rules_of[lr.rules[rule].lhs].push_back(rule);
  require_intact(program.visits.empty() || program.visits[0].symbol == lr.rules[0].lhs, "the first visit is misplaced");
  for (const Visit& visit : program.visits) {
    require_intact(visit.symbol >= lr.terminal_count && visit.symbol < lr.symbol_count() &&
                       visit.plans.size() == rules_of[visit.symbol].size(),
                   "a visit does not fit its symbol");
    for (size_t i = 0; i < visit.plans.size(); ++i) {
      RuleId rule = rules_of[visit.symbol][i];
      const std::vector<SymbolId>& rhs = lr.rules[rule].rhs;
      for (auto [child, index] : visit.plans[i]) {
        require_intact(child == 0 ? index < program.rules[rule].size()
                                  : child <= rhs.size() && index < program.visits.size() &&
                                        program.visits[index].symbol == rhs[child - 1],
                       "a visit plan is out of range");
      }
    }
  }
}

}  // namespace
}  // namespace attributes

bool AttributeProgram::reads_tokens(const LrTable& lr) const {
  return std::any_of(symbols.begin(), symbols.begin() + lr.terminal_count, [](auto& read) { return !read.empty(); });
}

void AttributeProgram::validate(const LrTable& lr, const ValueSchema& values) const {
  require_intact(strategy <= attributes::Strategy::kDependencyOrder && symbols.size() == lr.symbol_count() &&
                     rules.size() == lr.rules.size() && field_names.size() == field_slots.size() &&
                     lr.rules[0].rhs.size() == 2,
                 "the attribute rules do not fit the grammar");
  for (SymbolId symbol = 0; symbol < symbols.size(); ++symbol) {
    require_intact(symbols[symbol].size() <= attributes::kMaxAttributes, "a symbol has too many attributes");
    for (const attributes::Attribute& attribute : symbols[symbol]) {
      require_intact(attribute.type <= attributes::Type::kTextSet &&
                         (attribute.token_value == kNone ||
                          (symbol < lr.terminal_count && attribute.token_value < values.tokens[symbol].size())),
                     "an attribute is out of range");
    }
  }
  for (uint32_t slot : field_slots) {
    require_intact(slot < symbols[lr.rules[0].rhs[0]].size(), "a computed field is out of range");
  }
  for (RuleId rule = 0; rule < rules.size(); ++rule) {
    for (size_t i = 0; i < rules[rule].size(); ++i) {
      require_intact(i == 0 || rules[rule][i].begin == rules[rule][i - 1].end, "attribute code has a gap");
      attributes::validate_equation(*this, lr.rules[rule], rules[rule][i]);
    }
  }
  attributes::validate_visits(*this, lr);
}

}  // namespace shiftwork
