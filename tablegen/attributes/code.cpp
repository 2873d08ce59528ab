#include "tablegen/attributes/code.h"

#include <algorithm>
#include <map>

#include "tablegen/attributes/operations.h"

namespace shiftwork::attributes {
namespace {

class CodeGenerator {
 public:
  CodeGenerator(const AttributeGrammar& model, AttributeProgram& program) : model_(model), program_(program) {
    constant(0);  // what unused operands read
  }

  Equation equation(RuleId rule, const Statement& statement) {
    where_ = statement.where;
    temporaries_used_ = 0;
    Equation result{.begin = here(), .blamed = blamed(rule, statement)};
    if (statement.target) {
      result.target = operand_at(statement.target->occurrence);
      generate(statement.value, statement.target->type, result.target);
    } else {
      uint32_t jump = emit({.op = Op::kJumpUnlessZero, .a = generate(statement.value, StaticType::kBool)});
      emit({.op = Op::kFail, .a = generate(statement.message, StaticType::kText)});
      land(jump);
    }
    result.end = here();
    return result;
  }

 private:
  using Place = std::optional<Operand>;  // where a result must go, if anywhere

  // A require fails at the last symbol that its condition reads, and arithmetic at the rule's first token.
  uint32_t blamed(RuleId rule, const Statement& statement) const {
    if (statement.blamed) return *statement.blamed;
    uint32_t position = 0;
    if (!statement.target) {
      for_each_part(statement.value,
                    [&](const Expression& part) { position = std::max(position, part.occurrence.position); });
      return position;
    }
    const std::vector<SymbolId>& rhs = model_.grammar.rules[rule].rhs;
    auto token =
        std::find_if(rhs.begin(), rhs.end(), [&](SymbolId symbol) { return model_.grammar.is_terminal(symbol); });
    return rule == 0 || token == rhs.end() ? 0 : token - rhs.begin() + 1;
  }

  uint16_t narrow(size_t number) const {
    if (number > UINT16_MAX) throw model_.grammar.error(where_, "the attribute rules are too large to compile");
    return number;
  }

  Operand operand_at(Occurrence at) const { return {narrow(kOwnFrame + at.position), narrow(at.slot)}; }

  Operand new_global(int64_t value) {
    program_.globals.push_back(value);
    return {kGlobalFrame, narrow(program_.globals.size() - 1)};
  }

  Operand constant(int64_t value) {
    auto [found, is_new] = constants_.try_emplace(value);
    if (is_new) found->second = new_global(value);
    return found->second;
  }

  Operand text_constant(const std::string& text) {
    auto [found, is_new] = text_numbers_.try_emplace(text, program_.texts.size() + 1);
    if (is_new) program_.texts.push_back(text);
    return constant(found->second);
  }

  Operand place_or_temporary(Place place) {
    if (place) return *place;
    if (temporaries_used_ == temporaries_.size()) temporaries_.push_back(new_global(0));
    return temporaries_[temporaries_used_++];
  }

  uint32_t here() const { return program_.code.size(); }
  uint32_t emit(Instruction instruction) {
    program_.code.push_back(instruction);
    return here() - 1;
  }
  void land(uint32_t jump) { program_.code[jump].skip = narrow(here() - jump - 1); }

  Operand compute(Op op, Place place, Operand a, Operand b = {}) {
    if (op == Op::kMove && !place) return a;
    Operand to = place_or_temporary(place);
    emit({op, 0, to, a, b});
    return to;
  }

  // The code never reads `place`: an evaluator takes what the code reads for its dependencies.
  Operand generate(const Expression& expression, StaticType wanted, Place place = {}) {
    if (expression.type == StaticType::kInt && wanted == StaticType::kFloat) {
      return compute(Op::kIntToFloat, place, generate(expression, StaticType::kInt));
    }
    switch (expression.kind) {
      case Expression::Kind::kConstant:
        return compute(
            Op::kMove, place,
            expression.type == StaticType::kText ? text_constant(expression.name) : constant(expression.bits));
      case Expression::Kind::kAttribute: return compute(Op::kMove, place, operand_at(expression.occurrence));
      case Expression::Kind::kMatchedText: {
        Operand to = place_or_temporary(place);
        emit({Op::kMatchedText, narrow(expression.occurrence.position), to});
        return to;
      }
      default: return expression.name == "?:" ? choice(expression, place) : call(expression, place);
    }
  }

  Operand choice(const Expression& expression, Place place) {
    Operand to = place_or_temporary(place);
    uint32_t to_second = emit({.op = Op::kJumpIfZero, .a = generate(expression.operands[0], StaticType::kBool)});
    generate(expression.operands[1], expression.type, to);
    uint32_t to_end = emit({Op::kJump});
    land(to_second);
    generate(expression.operands[2], expression.type, to);
    land(to_end);
    return to;
  }

  Operand short_circuit(const Expression& expression, Op jump_op, Place place) {
    Operand value = generate(expression.operands[0], StaticType::kBool, place_or_temporary({}));
    uint32_t jump = emit({.op = jump_op, .a = value});
    generate(expression.operands[1], StaticType::kBool, value);
    land(jump);
    return compute(Op::kMove, place, value);
  }

  Operand call(const Expression& expression, Place place) {
    const Operation& operation = *find_operation(expression);
    if (operation.op == Op::kJumpIfZero || operation.op == Op::kJumpUnlessZero) {
      return short_circuit(expression, operation.op, place);
    }
    Operand a = generate(expression.operands[0], operation.parameters[0]);
    Operand b = operation.parameters.size() == 1 ? constant(operation.constant)
                                                 : generate(expression.operands[1], operation.parameters[1]);
    if (operation.swapped) std::swap(a, b);
    if (!operation.negated) return compute(operation.op, place, a, b);
    Operand opposite = compute(operation.op, {}, a, b);
    return compute(Op::kXor, place, opposite, constant(1));
  }

  const AttributeGrammar& model_;
  AttributeProgram& program_;
  SourceLocation where_;
  std::map<int64_t, Operand> constants_;
  std::map<std::string, int64_t> text_numbers_;
  std::vector<Operand> temporaries_;
  size_t temporaries_used_ = 0;
};

}  // namespace

void generate_code(const AttributeGrammar& model, AttributeProgram& program) {
  CodeGenerator generator(model, program);
  for (RuleId rule = 0; rule < model.rules.size(); ++rule) {
    std::vector<Equation>& equations = program.rules.emplace_back();
    for (const Statement& statement : model.rules[rule]) equations.push_back(generator.equation(rule, statement));
  }
}

}  // namespace shiftwork::attributes
