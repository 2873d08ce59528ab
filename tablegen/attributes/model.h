// Attribute rules as tablegen sees them: read, resolved and typed.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/tables/attribute_program.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork::attributes {

// The types of engine/attributes/program.h, and two that only inference needs.
enum class StaticType : uint8_t { kBool, kInt, kFloat, kText, kIntSet, kTextSet, kEmptySet, kUnknown };

// An attribute of one symbol of a rule. Position 0 is the left side.
struct Occurrence {
  uint32_t position = 0, slot = 0;

  bool operator<(Occurrence other) const { return std::pair(position, slot) < std::pair(other.position, other.slot); }
};

struct Expression {
  enum class Kind : uint8_t { kConstant, kAttribute, kMatchedText, kCall };

  Kind kind = Kind::kConstant;
  SourceLocation where;
  std::string name;  // of the attribute, operator or function; or a text constant
  StaticType type = StaticType::kUnknown;
  int64_t bits = 0;  // any other constant
  Occurrence occurrence;
  std::vector<Expression> operands;
  uint32_t depth = 0;
};

struct Statement {
  SourceLocation where;
  std::optional<Expression> target;  // absent for a `require`
  Expression value;                  // or the condition
  Expression message;
  std::optional<uint32_t> blamed;  // `at $N`
  std::vector<Occurrence> reads;
};

struct AttributeGrammar {
  const Grammar& grammar;
  std::vector<std::vector<Statement>> rules;    // rule 0 holds %inherited
  std::vector<std::vector<Attribute>> symbols;  // a terminal has those that some rule reads

  SymbolId symbol_at(RuleId rule, uint32_t position) const {
    return position == 0 ? grammar.rules[rule].lhs : grammar.rules[rule].rhs[position - 1];
  }
  const Attribute& attribute(RuleId rule, Occurrence at) const {
    return symbols[symbol_at(rule, at.position)][at.slot];
  }
  // "list.count", or "list[$2].count" where the symbol occurs twice.
  std::string spell(RuleId rule, Occurrence at) const;
};

// The three passes in one. Throws GrammarError unless the rules are well-formed and well-typed.
AttributeGrammar read_attribute_grammar(const Grammar& grammar);

std::vector<std::vector<Statement>> parse_statements(const Grammar& grammar);
void infer_types(AttributeGrammar& rules);

// Calls `visit` on an expression and all its parts. Reading bounds their depth.
template <class AnyExpression, class Visit>
void for_each_part(AnyExpression& expression, const Visit& visit) {
  visit(expression);
  for (auto& operand : expression.operands) for_each_part(operand, visit);
}

}  // namespace shiftwork::attributes
