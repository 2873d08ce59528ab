#include "inspect/generate/rule_odds.h"

#include <algorithm>
#include <cmath>

#include "tablegen/analysis/relation.h"

namespace shiftwork {
namespace {

constexpr uint32_t kMaxShortestSentence = 1 << 24;
constexpr double kWantedSpareLength = 14;  // of the mean sentence, beyond the shortest
constexpr double kMaxGrowth = 0.7;

// A rule with a banned terminal becomes `A: A`, which derives nothing.
Grammar without(Grammar grammar, const std::vector<bool>& banned) {
  for (Rule& rule : std::span(grammar.rules).subspan(1)) {
    if (std::ranges::any_of(rule.rhs, [&](SymbolId symbol) { return grammar.is_terminal(symbol) && banned[symbol]; })) {
      rule.rhs = {rule.lhs};
    }
  }
  return grammar;
}

// A rule *grows* if it can lead back to its left side and is not the way to that side's shortest string.
// Together, a nonterminal's growing rules have one share of its odds; that share sets the length of sentences.
class OddsTuner {
 public:
  OddsTuner(const Grammar& grammar, RuleOdds& result) : grammar_(grammar), result_(result) {
    Relation::Pairs uses;
    for (const std::vector<RuleId>& rules : result.rules) {
      for (RuleId rule : rules) {
        for (SymbolId symbol : grammar.rules[rule].rhs) uses.emplace_back(grammar.rules[rule].lhs, symbol);
      }
    }
    components_ = strong_components(Relation(grammar.symbols.size(), uses));
  }

  void tune() {
    constexpr int kBisections = 10;
    double wanted = result_.shortest.length[grammar_.start()] + kWantedSpareLength, low = 0, high = kMaxGrowth;
    for (int i = 0; i < kBisections; ++i) {
      double share = (low + high) / 2;
      (try_share(share) > wanted ? high : low) = share;
    }
    result_.mean_length = std::min(try_share(low), wanted);
  }

 private:
  bool grows(RuleId id) const {
    const Rule& rule = grammar_.rules[id];
    return id != result_.shortest.rule[rule.lhs] && std::ranges::any_of(rule.rhs, [&](SymbolId symbol) {
             return components_.of_node[symbol] == components_.of_node[rule.lhs];
           });
  }

  // Longer growing rules are rarer, so that more rules fit a sentence.
  double weight(RuleId id) const {
    const Rule& rule = grammar_.rules[id];
    return grows(id) ? 1.0 / (1 + result_.shortest.length_of(rule.rhs) - result_.shortest.length[rule.lhs]) : 1;
  }

  // Sets the odds, and returns the mean length of a sentence.
  double try_share(double share) {
    for (SymbolId symbol = 0; symbol < result_.rules.size(); ++symbol) {
      double total[2] = {0, 0};
      for (RuleId rule : result_.rules[symbol]) total[grows(rule)] += weight(rule);
      double shares[2] = {total[1] > 0 ? 1 - share : 1, share};
      result_.odds[symbol].clear();
      for (RuleId rule : result_.rules[symbol]) {
        result_.odds[symbol].push_back(shares[grows(rule)] * weight(rule) / total[grows(rule)]);
      }
    }
    return mean_length();
  }

  double mean_length() const {
    constexpr int kRounds = 100;
    constexpr double kEndless = 1e12;
    std::vector<double> length(result_.shortest.length.begin(), result_.shortest.length.end());
    for (int round = 0; round < kRounds && length[grammar_.start()] < kEndless; ++round) {
      for (SymbolId symbol = static_cast<SymbolId>(length.size()); symbol-- > grammar_.terminal_count;) {
        double mean = 0;
        for (size_t i = 0; i < result_.rules[symbol].size(); ++i) {
          for (SymbolId part : grammar_.rules[result_.rules[symbol][i]].rhs)
            mean += result_.odds[symbol][i] * length[part];
        }
        length[symbol] = std::min(mean, kEndless);
      }
    }
    return length[grammar_.start()];
  }

  const Grammar& grammar_;
  RuleOdds& result_;
  StrongComponents components_;
};

}  // namespace

RuleOdds::RuleOdds(const Grammar& grammar, const std::vector<bool>& banned)
    : shortest(without(grammar, banned)), rules(grammar.symbols.size()), odds(grammar.symbols.size()) {
  auto available = [&](SymbolId symbol) {
    if (grammar.is_terminal(symbol)) return !banned[symbol];
    return shortest.rule[symbol] != kNone &&
           std::max(shortest.length[symbol], shortest.steps[symbol]) < kMaxShortestSentence;
  };
  if (!available(grammar.start())) {
    throw Error(Error::Kind::kLimit, grammar.file +
                                         ": every sentence is too long to generate, or needs a token that "
                                         "cannot be written");
  }
  for (RuleId id = 1; id < grammar.rules.size(); ++id) {
    const Rule& rule = grammar.rules[id];
    if (!rule.useless && available(rule.lhs) && std::ranges::all_of(rule.rhs, available)) rules[rule.lhs].push_back(id);
  }
  OddsTuner(grammar, *this).tune();
}

}  // namespace shiftwork
