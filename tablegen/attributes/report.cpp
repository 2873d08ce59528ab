#include "tablegen/attributes/report.h"

#include <fmt/format.h>

#include "engine/value/json_text.h"
#include "tablegen/attributes/classes.h"
#include "tablegen/attributes/compile.h"
#include "tablegen/attributes/operations.h"

namespace shiftwork {
namespace attributes {
namespace {

std::string json_string(std::string_view text) {
  std::string json;
  append_json_string(json, text);
  return json;
}

void append_listed(std::string& list, const std::string& item, std::string_view separator = ",") {
  if (!list.empty()) list += separator;
  list += item;
}

class ReportWriter {
 public:
  explicit ReportWriter(const AttributeGrammar& model) : model_(model), grammar_(model.grammar) {}

  AttributeReport write() {
    list_attributes();
    text_ += "Attribute classes\n";
    verdict("purely_synthesized", "purely synthesized", test_purely_synthesized(model_));
    verdict("l_type", "L-type", test_l_type(model_));
    verdict("one_sweep", "one-sweep", test_one_sweep(model_));
    sweeps(test_multi_sweep(model_));
    verdict("absolutely_acyclic", "absolutely acyclic", test_absolutely_acyclic(model_).obstacle);
    circularity(test_exactly_acyclic(model_));
    return {text_, fmt::format(R"({{"well_formed":true{},"reasons":{{{}}}}})", json_, reasons_)};
  }

 private:
  void line(std::string_view title, std::string_view content) { text_ += fmt::format("  {:<19} {}\n", title, content); }
  void key(std::string_view name, std::string_view value) { json_ += fmt::format(R"(,"{}":{})", name, value); }

  void list_attributes() {
    text_ += "Attributes\n";
    for (SymbolId symbol = grammar_.terminal_count; symbol < model_.symbols.size(); ++symbol) {
      std::string listed;
      for (const Attribute& attribute : model_.symbols[symbol]) {
        append_listed(listed,
                      fmt::format("{} ({}{})", attribute.name, attribute.inherited ? "inherited " : "",
                                  type_name(static_cast<StaticType>(attribute.type))),
                      ", ");
      }
      if (!listed.empty()) line(grammar_.symbols[symbol].name, listed);
    }
  }

  void verdict(std::string_view name, std::string_view title, const std::optional<Obstacle>& obstacle,
               std::string_view detail = "") {
    key(name, obstacle ? "false" : "true");
    if (!obstacle) return line(title, fmt::format("yes{}", detail));
    std::string place = obstacle->rule == 0
                            ? "%inherited"
                            : fmt::format("rule {} `{}`", obstacle->rule, grammar_.rule_text(obstacle->rule));
    std::string reason = fmt::format("in {}, {}", place, obstacle->reason);
    line(title, "no: " + reason);
    append_listed(reasons_, fmt::format(R"("{}":{})", name, json_string(reason)));
  }

  void sweeps(const Sweeps& found) {
    std::string text, json;
    for (const std::set<std::string>& sweep : found.names) {
      std::string names, quoted;
      for (const std::string& name : sweep) {
        append_listed(names, name, ", ");
        append_listed(quoted, json_string(name));
      }
      append_listed(text, "{" + names + "}", " then ");
      append_listed(json, "[" + quoted + "]");
    }
    verdict("multi_sweep", "multi-sweep", found.obstacle,
            fmt::format(", in {}{}: {}", found.fewest ? "" : "at most ", found.names.size(), text));
    key("min_sweeps", found.obstacle || !found.fewest ? "null" : std::to_string(found.names.size()));
    key("sweeps", "[" + json + "]");
  }

  void circularity(const Circularity& found) {
    if (found.decided) {
      verdict("exactly_acyclic", "exactly acyclic", found.obstacle);
    } else {
      key("exactly_acyclic", "null");
      line("exactly acyclic", fmt::format("unknown: the test stops at {} combinations", kMaxFlowCombinations));
    }
    if (found.obstacle || !found.decided) {
      key("evaluator", "null");
      text_ +=
          fmt::format("The rules {} circular, so compile and parse refuse them.\n", found.decided ? "are" : "may be");
      return;
    }
    constexpr std::string_view kNames[] = {"during reductions", "visit plans", "dependency order"};
    std::string_view evaluator = kNames[static_cast<size_t>(compile_attributes(grammar_)->strategy)];
    key("evaluator", json_string(evaluator));
    line("evaluator", evaluator);
  }

  const AttributeGrammar& model_;
  const Grammar& grammar_;
  std::string text_, json_, reasons_;
};

// Inherited attributes are ellipses, and those of the left side are bold. DOT escapes quotes as JSON does.
std::string rule_graphviz(const AttributeGrammar& model, RuleId rule) {
  RuleGraph graph(model, rule);
  std::string dot = fmt::format("  subgraph cluster_{} {{\n    label={};\n", rule,
                                json_string(fmt::format("{}  {}", rule, model.grammar.rule_text(rule))));
  for (uint32_t node = 0; node < graph.node_count(); ++node) {
    Occurrence at = graph.occurrence(node);
    dot += fmt::format("    r{}_{} [label={}, shape={}{}];\n", rule, node, json_string(model.spell(rule, at)),
                       model.attribute(rule, at).inherited ? "ellipse" : "box", at.position == 0 ? ", style=bold" : "");
  }
  for (auto [read, target] : graph.edges()) dot += fmt::format("    r{0}_{1} -> r{0}_{2};\n", rule, read, target);
  return dot + "  }\n";
}

}  // namespace
}  // namespace attributes

AttributeReport report_attributes(const Grammar& grammar) {
  try {
    return attributes::ReportWriter(attributes::read_attribute_grammar(grammar)).write();
  } catch (const GrammarError& fault) {
    return {"The attribute rules are not well-formed.\n",
            fmt::format(R"({{"well_formed":false,"purely_synthesized":false,"l_type":false,"one_sweep":false,)"
                        R"("multi_sweep":false,"min_sweeps":null,"absolutely_acyclic":false,"exactly_acyclic":false,)"
                        R"("reasons":{{"well_formed":{}}}}})",
                        attributes::json_string(fault.what())),
            fault};
  }
}

std::string attribute_graphviz(const Grammar& grammar, RuleId rule) {
  if (rule != kNone && rule >= grammar.rules.size()) {
    throw Error(Error::Kind::kUsage,
                fmt::format("there is no rule {}; the last is {}", rule, grammar.rules.size() - 1));
  }
  attributes::AttributeGrammar model = attributes::read_attribute_grammar(grammar);
  std::string dot = "digraph attributes {\n  rankdir=BT;\n";
  for (RuleId drawn = 0; drawn < grammar.rules.size(); ++drawn) {
    if (rule == kNone ? !model.rules[drawn].empty() : drawn == rule) dot += attributes::rule_graphviz(model, drawn);
  }
  return dot + "}\n";
}

}  // namespace shiftwork
