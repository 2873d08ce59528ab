// The two tests for cycles: the quick one that merges all of a symbol's flows, and Knuth's exact one.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "tablegen/analysis/shortest.h"
#include "tablegen/attributes/classes.h"

namespace shiftwork::attributes {
namespace {

class ExactTest {
 public:
  explicit ExactTest(const AttributeGrammar& model)
      : model_(model), grammar_(model.grammar), found_(grammar_.symbols.size()), tried_(grammar_.rules.size()) {
    for (SymbolId token = 0; token < grammar_.terminal_count; ++token) found_[token].emplace_back();
  }

  Circularity run() {
    for (size_t before = SIZE_MAX; std::exchange(before, combinations_) != combinations_;) {
      for (RuleId rule : useful_rules(grammar_)) {
        if (std::optional<Circularity> verdict = try_new_combinations(rule)) return *verdict;
      }
    }
    return {};
  }

 private:
  // A subtree: a rule, and for each child one of the subtrees found for its symbol.
  struct Subtree {
    RuleId rule = kNone;
    std::vector<uint32_t> children;
    Flow flow;
  };
  // Something to spell: a subtree of `symbol`, or a shortest one if `subtree` is kNone.
  struct Piece {
    SymbolId symbol;
    uint32_t subtree;
  };

  std::optional<Circularity> try_new_combinations(RuleId rule) {
    std::vector<uint32_t> counts;
    for (SymbolId symbol : grammar_.rules[rule].rhs) counts.push_back(found_[symbol].size());
    if (std::count(counts.begin(), counts.end(), 0) != 0 || tried_[rule] == counts) return std::nullopt;
    std::optional<std::vector<uint32_t>> old = std::exchange(tried_[rule], counts);
    std::vector<uint32_t> choice(counts.size());
    do {
      if (old && std::equal(choice.begin(), choice.end(), old->begin(), std::less<>())) continue;
      if (++combinations_ > kMaxFlowCombinations) return Circularity{.decided = false};
      if (std::optional<Obstacle> cycle = try_subtree({rule, choice})) return Circularity{true, cycle};
    } while (advance(choice, counts));
    return std::nullopt;
  }

  static bool advance(std::vector<uint32_t>& choice, const std::vector<uint32_t>& counts) {
    for (size_t i = 0; i < choice.size(); ++i) {
      if (++choice[i] < counts[i]) return true;
      choice[i] = 0;
    }
    return false;
  }

  std::optional<Obstacle> try_subtree(Subtree subtree) {
    const Rule& rule = grammar_.rules[subtree.rule];
    RuleGraph graph(model_, subtree.rule);
    for (uint32_t i = 0; i < rule.rhs.size(); ++i) graph.add_flow(i + 1, found_[rule.rhs[i]][subtree.children[i]].flow);
    subtree.flow = graph.flow_of_left_side();
    std::string cycle = graph.describe_cycle();
    if (cycle.empty() && !seen_.emplace(rule.lhs, subtree.flow).second) return std::nullopt;
    found_[rule.lhs].push_back(subtree);
    if (cycle.empty()) return std::nullopt;
    std::string sentence = spell(in_context({rule.lhs, static_cast<uint32_t>(found_[rule.lhs].size() - 1)}));
    return Obstacle{subtree.rule, fmt::format("the cycle {} occurs in the {}", cycle,
                                              sentence.empty() ? "empty sentence" : "sentence" + sentence)};
  }

  // `inner` with what surrounds it in some derivation from the start symbol.
  std::vector<Piece> in_context(Piece inner) const {
    std::vector<std::pair<RuleId, size_t>> used_in(grammar_.symbols.size(), {kNone, 0});
    used_in[grammar_.start()] = {0, 0};
    while (used_in[inner.symbol].first == kNone) {
      for (RuleId id : useful_rules(grammar_)) {
        const Rule& rule = grammar_.rules[id];
        for (size_t i = 0; used_in[rule.lhs].first != kNone && i < rule.rhs.size(); ++i) {
          if (used_in[rule.rhs[i]].first == kNone) used_in[rule.rhs[i]] = {id, i};
        }
      }
    }
    std::vector<Piece> pieces{inner};
    for (SymbolId symbol = inner.symbol; symbol != grammar_.start();
         symbol = grammar_.rules[used_in[symbol].first].lhs) {
      const std::vector<SymbolId>& rhs = grammar_.rules[used_in[symbol].first].rhs;
      for (size_t i = used_in[symbol].second; i-- > 0;) pieces.insert(pieces.begin(), {rhs[i], kNone});
      for (size_t i = used_in[symbol].second + 1; i < rhs.size(); ++i) pieces.push_back({rhs[i], kNone});
    }
    return pieces;
  }

  // Each token with a blank before it.
  std::string spell(std::vector<Piece> pending) const {
    constexpr size_t kMaxSteps = 10'000, kMaxSize = 500;
    ShortestDerivations shortest(grammar_);
    std::reverse(pending.begin(), pending.end());
    std::string text;
    for (size_t steps = 0; !pending.empty() && steps < kMaxSteps && text.size() < kMaxSize; ++steps) {
      auto [symbol, index] = pending.back();
      pending.pop_back();
      if (grammar_.is_terminal(symbol)) {
        text += " " + grammar_.symbols[symbol].name;
        continue;
      }
      const Subtree* subtree = index == kNone ? nullptr : &found_[symbol][index];
      const std::vector<SymbolId>& rhs = grammar_.rules[subtree != nullptr ? subtree->rule : shortest.rule[symbol]].rhs;
      for (size_t i = rhs.size(); i-- > 0;)
        pending.push_back({rhs[i], subtree != nullptr ? subtree->children[i] : kNone});
    }
    return pending.empty() ? text : text + " ...";
  }

  const AttributeGrammar& model_;
  const Grammar& grammar_;
  std::vector<std::vector<Subtree>> found_;  // per symbol, one for each flow
  std::set<std::pair<SymbolId, Flow>> seen_;
  std::vector<std::optional<std::vector<uint32_t>>> tried_;  // per rule, how many subtrees of each child
  size_t combinations_ = 0;
};

}  // namespace

MergedFlows test_absolutely_acyclic(const AttributeGrammar& model) {
  MergedFlows merged{.of_symbol = std::vector<Flow>(model.symbols.size())};
  for (bool grew = true; std::exchange(grew, false);) {
    for (RuleId id : useful_rules(model.grammar)) {
      const Rule& rule = model.grammar.rules[id];
      RuleGraph graph(model, id);
      for (uint32_t i = 0; i < rule.rhs.size(); ++i) graph.add_flow(i + 1, merged.of_symbol[rule.rhs[i]]);
      if (std::string cycle = graph.describe_cycle(); !cycle.empty()) {
        merged.obstacle = Obstacle{id, "the children's merged dependencies close the cycle " + cycle};
        return merged;
      }
      for (auto pair : graph.flow_of_left_side()) grew |= merged.of_symbol[rule.lhs].insert(pair).second;
    }
  }
  return merged;
}

Circularity test_exactly_acyclic(const AttributeGrammar& model) {
  return test_absolutely_acyclic(model).obstacle ? ExactTest(model).run() : Circularity{};
}

}  // namespace shiftwork::attributes
