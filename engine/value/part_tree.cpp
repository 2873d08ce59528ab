#include "engine/value/part_tree.h"

#include <algorithm>
#include <utility>

namespace shiftwork {

PartTree::PartTree(const TableSet& tables) : schema_(tables.values), starts_(64) {
  for (size_t rule = 0; rule < schema_.rules.size(); ++rule) {
    add_walk(tables.lr.rules[rule].rhs, schema_.rules[rule], tables.lr.terminal_count);
  }
}

void PartTree::add_walk(const std::vector<SymbolId>& rhs, const ValueSchema::RuleValue& rule, SymbolId terminal_count) {
  Walk walk{.first_step = static_cast<uint32_t>(steps_.size()), .conversion = rule.conversion, .form = rule.form};
  auto is_labelled = [](const ValueSchema::TokenValue& value) { return value.label != kNone; };
  uint32_t skipped = 0;
  for (size_t i = rhs.size(); i-- > 0;) {
    bool is_token = rhs[i] < terminal_count;
    ++(is_token ? walk.terminals : walk.nonterminals);
    if (is_token && rule.labels[i] == kNone && std::ranges::none_of(schema_.tokens[rhs[i]], is_labelled)) {
      ++skipped;
      continue;
    }
    steps_.push_back(
        {is_token ? Step::Kind::kToken : Step::Kind::kReduction, rule.labels[i], std::exchange(skipped, 0)});
  }
  for (size_t i = rule.text_labels.size(); i-- > 0;) steps_.push_back({Step::Kind::kText, rule.text_labels[i]});
  steps_.push_back({Step::Kind::kEnd});
  walks_.push_back(walk);
}

// The stack holds how much was reduced before each subtree. A rule without children finds its own entry there.
bool PartTree::assign(const Derivation& derivation) {
  derivation_ = derivation;
  if (subtrees_.size() < derivation.reductions.size()) subtrees_.resize(derivation.reductions.size());
  Subtree reduced{0, 0};
  size_t depth = 0;
  for (RuleId rule : derivation.reductions) {
    const Walk& walk = walks_[rule];
    if (depth < walk.nonterminals) return false;
    if (depth == starts_.size()) starts_.resize(2 * depth);
    starts_[depth] = reduced;
    depth -= walk.nonterminals;
    Subtree start = starts_[depth++];
    reduced = {reduced.reductions + 1, reduced.tokens + walk.terminals};
    subtrees_[reduced.reductions - 1] = {reduced.reductions - start.reductions, reduced.tokens - start.tokens};
  }
  return depth == 1 && reduced.tokens == derivation.tokens.size();
}

Part PartTree::root() const {
  return {Part::Kind::kReduction, kNone, static_cast<uint32_t>(derivation_.reductions.size() - 1), 0,
          static_cast<uint32_t>(derivation_.tokens.size())};
}

}  // namespace shiftwork
