// Parse trees for examples.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "inspect/report/parser_model.h"

namespace shiftwork {

struct ExampleNode {
  SymbolId symbol;
  RuleId rule = kNone;  // kNone for a leaf
  bool filler = false;  // only there to turn a nonterminal into tokens
};

// Children come before their parent, so the nodes are also the steps of an LR parser.
using ExampleTree = std::vector<ExampleNode>;

// Gives each nonterminal leaf its shortest derivation. Nothing if the tree would be too large to show.
std::optional<ExampleTree> filled_in(const ParserModel& model, const ExampleTree& tree);

Symbols leaves_of(const ExampleTree& tree);

// An outline with a line per node, but for fillers and for chains of only children.
std::vector<std::string> outline(const Grammar& grammar, const ExampleTree& tree);

}  // namespace shiftwork
