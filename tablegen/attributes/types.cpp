// Infers each attribute's type: the narrowest to which all its definitions convert.
#include <fmt/format.h>

#include <algorithm>

#include "tablegen/attributes/operations.h"

namespace shiftwork::attributes {
namespace {

class TypeInference {
 public:
  explicit TypeInference(AttributeGrammar& model) : model_(model) {
    for (SymbolId symbol = 0; symbol < model.symbols.size(); ++symbol) {
      std::vector<Known>& frame = known_.emplace_back();
      for (const Attribute& attribute : model.symbols[symbol]) {
        frame.push_back(
            {model.grammar.is_terminal(symbol) ? static_cast<StaticType>(attribute.type) : StaticType::kUnknown});
      }
    }
  }

  void run() {
    while (widen()) continue;
    // Only circular or ill-typed definitions leave a type unknown.
    mode_ = Mode::kGuess;
    while (widen()) continue;
    mode_ = Mode::kCheck;
    for (RuleId rule = 0; rule < model_.rules.size(); ++rule) {
      for (Statement& statement : model_.rules[rule]) check(rule, statement);
    }
    for (SymbolId symbol = 0; symbol < known_.size(); ++symbol) {
      for (size_t slot = 0; slot < known_[symbol].size(); ++slot) {
        StaticType type = known_[symbol][slot].type;
        if (type == StaticType::kEmptySet) type = StaticType::kIntSet;
        if (type != StaticType::kUnknown) model_.symbols[symbol][slot].type = static_cast<Type>(type);
      }
    }
  }

 private:
  enum class Mode : uint8_t { kWait, kGuess, kCheck };  // what to do about an unknown or misfitting operand
  struct Known {
    StaticType type;
    uint32_t line = 0;  // of the definition that decided it
  };

  Known& known(RuleId rule, Occurrence at) { return known_[model_.symbol_at(rule, at.position)][at.slot]; }

  bool widen() {
    bool changed = false;
    for (RuleId rule = 0; rule < model_.rules.size(); ++rule) {
      for (Statement& statement : model_.rules[rule]) {
        if (!statement.target) continue;
        StaticType type = type_of(rule, statement.value);
        Known& target = known(rule, statement.target->occurrence);
        if (type == target.type || !converts(target.type, type)) continue;
        target = {type, statement.where.line};
        changed = true;
      }
    }
    return changed;
  }

  void check(RuleId rule, Statement& statement) {
    StaticType type = type_of(rule, statement.value);
    if (!statement.target) {
      expect(statement.value, StaticType::kBool, "the condition of a require");
      type_of(rule, statement.message);
      expect(statement.message, StaticType::kText, "the message of a require");
      return;
    }
    Known target = known(rule, statement.target->occurrence);
    statement.target->type = target.type;
    if (converts(type, target.type)) return;
    misfit(statement.where,
           fmt::format("type error: {} is {} here but {} on line {}", model_.spell(rule, statement.target->occurrence),
                       type_name(type), type_name(target.type), target.line));
  }

  void expect(const Expression& expression, StaticType wanted, std::string_view what) const {
    if (converts(expression.type, wanted)) return;
    misfit(expression.where,
           fmt::format("type error: {} must be {}, not {}", what, type_name(wanted), type_name(expression.type)));
  }

  StaticType misfit(SourceLocation where, const std::string& message) const {
    if (mode_ == Mode::kCheck) throw model_.grammar.error(where, message);
    return StaticType::kUnknown;
  }

  StaticType type_of(RuleId rule, Expression& expression) {
    for (Expression& operand : expression.operands) type_of(rule, operand);
    if (expression.kind == Expression::Kind::kAttribute) expression.type = known(rule, expression.occurrence).type;
    if (expression.kind == Expression::Kind::kCall) {
      expression.type = expression.name == "?:" ? type_of_choice(expression) : type_of_call(expression);
    }
    return expression.type;
  }

  StaticType type_of_choice(const Expression& choice) const {
    expect(choice.operands[0], StaticType::kBool, "the condition before '?'");
    StaticType first = choice.operands[1].type, second = choice.operands[2].type;
    if (converts(first, second)) return second;
    if (converts(second, first)) return first;
    return misfit(choice.where,
                  fmt::format("type error: the two choices are {} and {}", type_name(first), type_name(second)));
  }

  StaticType type_of_call(const Expression& call) const {
    auto is_unknown = [](const Expression& operand) { return operand.type == StaticType::kUnknown; };
    if (mode_ == Mode::kWait && std::any_of(call.operands.begin(), call.operands.end(), is_unknown)) {
      return StaticType::kUnknown;
    }
    const Operation* operation = find_operation(call);
    return operation != nullptr ? operation->result : misfit(call.where, describe_misfit(call));
  }

  AttributeGrammar& model_;
  std::vector<std::vector<Known>> known_;
  Mode mode_ = Mode::kWait;
};

}  // namespace

void infer_types(AttributeGrammar& rules) { TypeInference(rules).run(); }

}  // namespace shiftwork::attributes
