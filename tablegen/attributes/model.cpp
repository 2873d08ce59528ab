// Finds each symbol's attributes, and checks that every rule defines exactly those it must.
#include "tablegen/attributes/model.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "engine/base/did_you_mean.h"

namespace shiftwork::attributes {
namespace {

std::optional<Type> type_of_conversion(Conversion::Type type) {
  switch (type) {
    case Conversion::Type::kText: return Type::kText;
    case Conversion::Type::kInt:
    case Conversion::Type::kTime: return Type::kInt;
    case Conversion::Type::kFloat:
    case Conversion::Type::kNumber: return Type::kFloat;
    case Conversion::Type::kBool:
    case Conversion::Type::kTrue: return Type::kBool;
    default: return std::nullopt;
  }
}

// All that rules may read of a token.
std::vector<Attribute> offered_by_token(const Symbol& token) {
  std::vector<Attribute> offered;
  if (token.values.empty()) offered.push_back({"value", Type::kText});
  for (uint32_t i = 0; i < token.values.size(); ++i) {
    const auto& [label, conversion] = token.values[i];
    if (auto type = type_of_conversion(conversion.type))
      offered.push_back({label.empty() ? "value" : label, *type, false, i});
  }
  offered.push_back({"text", Type::kText});
  return offered;
}

uint32_t slot_named(const std::vector<Attribute>& frame, const std::string& name) {
  auto found = std::find_if(frame.begin(), frame.end(), [&](const Attribute& known) { return known.name == name; });
  return found == frame.end() ? kNone : found - frame.begin();
}

class Resolver {
 public:
  explicit Resolver(AttributeGrammar& model) : model_(model), grammar_(model.grammar) {}

  void resolve() {
    for_each_statement(&Resolver::declare);
    // Symbols with the same attributes get the same frame, which lets copy rules vanish.
    for (std::vector<Attribute>& frame : model_.symbols) {
      std::sort(frame.begin(), frame.end(), [](const Attribute& a, const Attribute& b) { return a.name < b.name; });
    }
    for_each_statement(&Resolver::resolve_names);
    for (RuleId rule = 0; rule < grammar_.rules.size(); ++rule) {
      if (!grammar_.rules[rule].useless) check_complete(rule);
    }
  }

 private:
  void for_each_statement(void (Resolver::*pass)(RuleId, Statement&)) {
    for (RuleId rule = 0; rule < model_.rules.size(); ++rule) {
      for (Statement& statement : model_.rules[rule]) (this->*pass)(rule, statement);
    }
  }

  void check_size(const std::vector<Attribute>& frame, SourceLocation where) const {
    if (frame.size() <= kMaxAttributes) return;
    throw grammar_.error(where, fmt::format("a symbol has at most {} attributes", kMaxAttributes));
  }

  void declare(RuleId rule, Statement& statement) {
    if (!statement.target) return;
    const std::string& name = statement.target->name;
    bool inherited = statement.target->occurrence.position != 0;
    SymbolId id = model_.symbol_at(rule, statement.target->occurrence.position);
    const Symbol& symbol = grammar_.symbols[id];
    if (grammar_.is_terminal(id) || symbol.helper != Helper::kNone) {
      throw grammar_.error(statement.where, fmt::format("{} is a {}, so no rule can define its attributes", symbol.name,
                                                        grammar_.is_terminal(id) ? "token" : "group or repetition"));
    }
    std::vector<Attribute>& frame = model_.symbols[id];
    auto [first, is_new] = first_line_.try_emplace({id, name}, statement.where.line);
    if (is_new) frame.push_back({name, Type::kInt, inherited});
    check_size(frame, statement.where);
    if (frame[slot_named(frame, name)].inherited == inherited) return;
    throw grammar_.error(statement.where, fmt::format("{}.{} is {} here but {} on line {}; it cannot be both",
                                                      symbol.name, name, inherited ? "inherited" : "synthesized",
                                                      inherited ? "synthesized" : "inherited", first->second));
  }

  void resolve_names(RuleId rule, Statement& statement) {
    if (statement.target) resolve_attribute(rule, *statement.target);
    for (Expression* expression : {&statement.value, &statement.message}) {
      for_each_part(*expression, [&](Expression& part) {
        if (part.kind == Expression::Kind::kAttribute && resolve_attribute(rule, part)) {
          statement.reads.push_back(part.occurrence);
        }
      });
    }
  }

  // False for the text of a nonterminal, which is no attribute.
  bool resolve_attribute(RuleId rule, Expression& use) {
    SymbolId id = model_.symbol_at(rule, use.occurrence.position);
    std::vector<Attribute>& frame = model_.symbols[id];
    use.occurrence.slot = slot_named(frame, use.name);
    if (use.occurrence.slot != kNone) return true;
    if (!grammar_.is_terminal(id)) {
      if (use.name != "text") refuse_unknown(use, id, frame);
      use.kind = Expression::Kind::kMatchedText;
      use.type = StaticType::kText;
      return false;
    }
    std::vector<Attribute> offered = offered_by_token(grammar_.symbols[id]);
    uint32_t index = slot_named(offered, use.name);
    if (index == kNone) refuse_unknown(use, id, offered);
    use.occurrence.slot = frame.size();
    frame.push_back(offered[index]);
    check_size(frame, use.where);
    return true;
  }

  [[noreturn]] void refuse_unknown(const Expression& use, SymbolId id, const std::vector<Attribute>& known) const {
    std::vector<std::string> names;
    std::string listed;
    for (const Attribute& attribute : known) {
      names.push_back(attribute.name);
      listed += (listed.empty() ? "; it has " : ", ") + attribute.name;
    }
    std::string hint = did_you_mean(use.name, names);
    if (hint.empty()) hint = known.empty() ? "; no rule defines one for it" : listed;
    if (grammar_.symbols[id].helper != Helper::kNone)
      hint = "; write a group or repetition as rules to compute over it";
    throw grammar_.error(use.where, fmt::format("{} has no attribute {}{}", grammar_.symbols[id].name, use.name, hint));
  }

  void check_complete(RuleId rule) const {
    std::set<Occurrence> defined;
    for (const Statement& statement : model_.rules[rule]) {
      if (!statement.target || defined.insert(statement.target->occurrence).second) continue;
      throw grammar_.error(statement.where, model_.spell(rule, statement.target->occurrence) + " is defined twice");
    }
    for (uint32_t position = 0; position <= grammar_.rules[rule].rhs.size(); ++position) {
      const std::vector<Attribute>& frame = model_.symbols[model_.symbol_at(rule, position)];
      for (uint32_t slot = 0; slot < frame.size(); ++slot) {
        if (frame[slot].inherited == (position != 0) && !defined.contains({position, slot})) {
          refuse_missing(rule, {position, slot});
        }
      }
    }
  }

  [[noreturn]] void refuse_missing(RuleId id, Occurrence missing) const {
    const Rule& rule = grammar_.rules[id];
    const std::string& name = model_.attribute(id, missing).name;
    std::string spelled = grammar_.symbols[model_.symbol_at(id, missing.position)].name + "." + name;
    std::string remedy =
        fmt::format("add {{ ${}.{} = ...; }} to `{}`", missing.position == 0 ? "$" : std::to_string(missing.position),
                    name, grammar_.rule_text(id));
    if (id == 0) remedy = fmt::format("the start symbol needs `%inherited {} = ...`", spelled);
    if (grammar_.symbols[rule.lhs].helper != Helper::kNone)
      remedy = "write this group or repetition as rules that define it";
    throw grammar_.error(rule.where, fmt::format("missing definition of {}: {}", spelled, remedy));
  }

  AttributeGrammar& model_;
  const Grammar& grammar_;
  std::map<std::pair<SymbolId, std::string>, uint32_t> first_line_;
};

}  // namespace

std::string AttributeGrammar::spell(RuleId rule, Occurrence at) const {
  SymbolId symbol = symbol_at(rule, at.position);
  const std::vector<SymbolId>& rhs = grammar.rules[rule].rhs;
  std::string text = grammar.symbols[symbol].name;
  if (std::count(rhs.begin(), rhs.end(), symbol) + (grammar.rules[rule].lhs == symbol) > 1) {
    text += at.position == 0 ? "[$$]" : fmt::format("[${}]", at.position);
  }
  return text + "." + attribute(rule, at).name;
}

AttributeGrammar read_attribute_grammar(const Grammar& grammar) {
  AttributeGrammar model{grammar, parse_statements(grammar),
                         std::vector<std::vector<Attribute>>(grammar.symbols.size())};
  Resolver(model).resolve();
  infer_types(model);
  return model;
}

}  // namespace shiftwork::attributes
