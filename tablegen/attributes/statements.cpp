// Reads the text of attribute rules.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>

#include "tablegen/attributes/model.h"
#include "tablegen/grammar/scanner.h"

namespace shiftwork::attributes {
namespace {

constexpr uint32_t kMaxExpressionDepth = 200;

struct BinaryOperator {
  std::string_view spelling;
  int precedence;
};

// C's, each before those that it starts with.
constexpr BinaryOperator kBinaryOperators[] = {{"||", 1}, {"&&", 2}, {"|", 3},  {"^", 4},  {"&", 5},  {"==", 6},
                                               {"!=", 6}, {"<<", 8}, {">>", 8}, {"<=", 7}, {">=", 7}, {"<", 7},
                                               {">", 7},  {"+", 9},  {"-", 9},  {"*", 10}, {"/", 10}, {"%", 10}};

class StatementParser {
 public:
  StatementParser(const Grammar& grammar, const SourceText& source, size_t rule_length)
      : grammar_(grammar), in_(grammar, source.text, source.where), rule_length_(rule_length) {}

  void read_rule(std::vector<Statement>& statements) {
    while (!in_.at_end()) {
      if (in_.accept(";")) continue;
      statements.push_back(in_.peek() == '$' ? definition(reference()) : requirement());
      if (!in_.at_end()) in_.expect(";");
    }
  }

  // `start.name = value`, which is a definition of $1.name in rule 0.
  void read_inherited(std::vector<Statement>& statements) {
    const std::string& start = grammar_.symbols[grammar_.start()].name;
    do {
      Expression target{.kind = Expression::Kind::kAttribute, .where = in_.where(), .occurrence = {1}};
      if (!in_.accept(start + ".")) {
        in_.fail(target.where, fmt::format("%inherited gives a value to an attribute of the start symbol, as in "
                                           "`%inherited {}.depth = 0`; rules define all others",
                                           start));
      }
      target.name = in_.name("an attribute's name", "");
      statements.push_back(definition(std::move(target)));
      for_each_part(statements.back().value, [&](const Expression& part) {
        if (part.kind == Expression::Kind::kAttribute) in_.fail(part.where, "%inherited cannot read attributes");
      });
    } while ((in_.accept(",") || in_.accept(";")) && !in_.at_end());
    if (!in_.at_end()) in_.fail_expecting("the end of the line");
  }

 private:
  Statement definition(Expression target) {
    in_.expect("=", "and the attribute's value");
    SourceLocation where = target.where;
    return {.where = where, .target = std::move(target), .value = expression()};
  }

  Statement requirement() {
    Statement statement{.where = in_.where()};
    if (!in_.accept_word("require")) in_.fail_expecting("a definition such as `$$.name = value`, or `require`");
    in_.peek();
    size_t begin = in_.position();
    statement.value = expression();
    statement.message = text_constant(statement.where, "requirement not met: " + in_.text_since(begin));
    if (in_.accept_word("else")) statement.message = expression();
    if (in_.accept_word("at")) statement.blamed = position();
    return statement;
  }

  uint32_t position() {
    SourceLocation where = in_.where();
    if (in_.accept("$$")) return 0;
    in_.expect("$");
    if (!in_.at_digit()) in_.fail(where, "expected $$ or a symbol's number, as in $1");
    uint64_t number = in_.number(0, UINT32_MAX);
    if (number == 0) in_.fail(where, "the left side is written $$");
    if (number > rule_length_) {
      in_.fail(where, fmt::format("there is no ${}: this alternative has {} symbol{}", number, rule_length_,
                                  rule_length_ == 1 ? "" : "s"));
    }
    return number;
  }

  Expression reference() {
    Expression result{.kind = Expression::Kind::kAttribute, .where = in_.where(), .occurrence = {position()}};
    in_.expect(".", "and an attribute's name, as in $1.value");
    result.name = in_.name("an attribute's name", "");
    return result;
  }

  void check_depth(uint32_t depth, SourceLocation where) const {
    if (depth <= kMaxExpressionDepth) return;
    in_.fail(where, fmt::format("the expression is more than {} operations deep", kMaxExpressionDepth));
  }

  template <class... Operands>
  Expression call(std::string_view name, SourceLocation where, Operands... operands) const {
    Expression result{.kind = Expression::Kind::kCall, .where = where, .name = std::string(name)};
    (add_operand(result, std::move(operands)), ...);
    return result;
  }

  void add_operand(Expression& parent, Expression operand) const {
    parent.depth = std::max(parent.depth, operand.depth + 1);
    check_depth(parent.depth, parent.where);
    parent.operands.push_back(std::move(operand));
  }

  Expression expression() {
    check_depth(++nesting_, in_.where());
    Expression result = binary(1);
    if (SourceLocation where = in_.where(); in_.accept("?")) {
      Expression chosen = expression();
      in_.expect(":");
      result = call("?:", where, std::move(result), std::move(chosen), expression());
    }
    --nesting_;
    return result;
  }

  Expression binary(int least_precedence) {
    Expression left = unary();
    for (;;) {
      SourceLocation where = in_.where();
      const auto* found = std::find_if(std::begin(kBinaryOperators), std::end(kBinaryOperators),
                                       [&](BinaryOperator known) { return in_.rest().starts_with(known.spelling); });
      if (found == std::end(kBinaryOperators) || found->precedence < least_precedence) return left;
      in_.advance(found->spelling.size());
      left = call(found->spelling, where, std::move(left), binary(found->precedence + 1));
    }
  }

  Expression unary() {
    SourceLocation where = in_.where();
    for (std::string_view sign : {"-", "+", "!", "~"}) {
      if (!in_.accept(sign)) continue;
      check_depth(++nesting_, where);
      Expression result = call(sign, where, unary());
      --nesting_;
      return result;
    }
    return primary();
  }

  Expression primary() {
    SourceLocation where = in_.where();
    if (in_.peek() == '$') return reference();
    if (in_.at_digit() || in_.peek() == '.') return number();
    if (in_.at_quote()) return text_constant(where, in_.quoted());
    if (in_.accept_word("true")) return {.where = where, .type = StaticType::kBool, .bits = 1};
    if (in_.accept_word("false")) return {.where = where, .type = StaticType::kBool};
    if (in_.accept("{")) return set(where);
    if (in_.accept("(")) {
      Expression inner = expression();
      in_.expect(")");
      return inner;
    }
    Expression result = call(in_.name("a value", ""), where);
    if (!in_.accept("(")) {
      in_.fail(where, fmt::format("{0} means nothing here; an attribute is written $$.{0} or $1.{0}", result.name));
    }
    do add_operand(result, expression());
    while (in_.accept(","));
    in_.expect(")");
    return result;
  }

  Expression set(SourceLocation where) {
    Expression result{.where = where, .type = StaticType::kEmptySet};
    if (in_.accept("}")) return result;
    do {
      where = in_.where();
      result = call("add", where, std::move(result), expression());
    } while (in_.accept(","));
    in_.expect("}");
    return result;
  }

  Expression number() {
    Expression result{.where = in_.where(), .type = StaticType::kInt};
    std::string_view text = in_.rest();
    const char *begin = text.data(), *end = begin + text.size();
    bool is_hex = text.starts_with("0x") || text.starts_with("0X");
    std::from_chars_result read = std::from_chars(begin + (is_hex ? 2 : 0), end, result.bits, is_hex ? 16 : 10);
    if (!is_hex && read.ptr != end && (*read.ptr == '.' || *read.ptr == 'e' || *read.ptr == 'E')) {
      double real = 0;
      read = std::from_chars(begin, end, real);
      result.type = StaticType::kFloat;
      result.bits = std::bit_cast<int64_t>(real);
    }
    if (read.ec == std::errc::invalid_argument) in_.fail_expecting("a value");
    if (read.ec != std::errc()) in_.fail(result.where, "this number does not fit in 64 bits");
    in_.advance(read.ptr - begin);
    return result;
  }

  static Expression text_constant(SourceLocation where, std::string text) {
    return {.where = where, .name = std::move(text), .type = StaticType::kText};
  }

  const Grammar& grammar_;
  GrammarScanner in_;
  size_t rule_length_;
  uint32_t nesting_ = 0;
};

}  // namespace

std::vector<std::vector<Statement>> parse_statements(const Grammar& grammar) {
  std::vector<std::vector<Statement>> statements(grammar.rules.size());
  for (const SourceText& source : grammar.inherited) StatementParser(grammar, source, 1).read_inherited(statements[0]);
  for (RuleId id = 1; id < grammar.rules.size(); ++id) {
    const Rule& rule = grammar.rules[id];
    if (rule.useless || !rule.attribute_rules) continue;
    StatementParser(grammar, *rule.attribute_rules, rule.rhs.size()).read_rule(statements[id]);
  }
  return statements;
}

}  // namespace shiftwork::attributes
