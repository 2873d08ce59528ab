#include "inspect/report/example_tree.h"

#include "inspect/report/wording.h"

namespace shiftwork {
namespace {

constexpr uint64_t kMaxExampleNodes = 2000;

struct Outlined {
  std::vector<std::string> lines;
  Symbols tokens;
  bool leaf;
};

Outlined outline_node(const Grammar& grammar, const ExampleNode& node, std::span<const Outlined> children) {
  const std::string& name = grammar.symbols[node.symbol].name;
  Outlined result{{name}, {}, false};
  for (const Outlined& child : children)
    result.tokens.insert(result.tokens.end(), child.tokens.begin(), child.tokens.end());
  if (node.filler || std::all_of(children.begin(), children.end(), [](const Outlined& child) { return child.leaf; })) {
    result.lines[0] += ": " + (result.tokens.empty() ? "%empty" : names_text(grammar, result.tokens));
  } else if (children.size() == 1) {
    result.lines = children[0].lines;
    result.lines[0] = name + " > " + result.lines[0];
  } else {
    for (const Outlined& child : children) {
      bool last = &child == &children.back();
      result.lines.push_back((last ? "`- " : "|- ") + child.lines[0]);
      for (size_t i = 1; i < child.lines.size(); ++i) result.lines.push_back((last ? "   " : "|  ") + child.lines[i]);
    }
  }
  return result;
}

}  // namespace

std::optional<ExampleTree> filled_in(const ParserModel& model, const ExampleTree& tree) {
  uint64_t size = 0;
  for (const ExampleNode& node : tree) {
    size += node.rule != kNone ? 1 : uint64_t{model.shortest.length[node.symbol]} + model.shortest.steps[node.symbol];
  }
  if (size > kMaxExampleNodes) return std::nullopt;

  // A parent and then its children from the right is the wanted order backwards.
  ExampleTree pending = tree, filled;
  while (!pending.empty()) {
    ExampleNode node = pending.back();
    pending.pop_back();
    if (node.rule == kNone && !model.grammar.is_terminal(node.symbol)) {
      node = {node.symbol, model.shortest.rule[node.symbol], true};
      for (SymbolId child : model.grammar.rules[node.rule].rhs) pending.push_back({child});
    }
    filled.push_back(node);
  }
  std::reverse(filled.begin(), filled.end());
  return filled;
}

Symbols leaves_of(const ExampleTree& tree) {
  Symbols leaves;
  for (const ExampleNode& node : tree) {
    if (node.rule == kNone) leaves.push_back(node.symbol);
  }
  return leaves;
}

std::vector<std::string> outline(const Grammar& grammar, const ExampleTree& tree) {
  std::vector<Outlined> stack;
  for (const ExampleNode& node : tree) {
    if (node.rule == kNone) {
      stack.push_back({{grammar.symbols[node.symbol].name}, {node.symbol}, true});
      continue;
    }
    size_t length = grammar.rules[node.rule].rhs.size();
    Outlined parent = outline_node(grammar, node, std::span(stack).last(length));
    stack.resize(stack.size() - length);
    stack.push_back(std::move(parent));
  }
  return stack.back().lines;
}

}  // namespace shiftwork
