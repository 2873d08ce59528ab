#include "tablegen/analysis/shortest.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <tuple>

#include "tablegen/analysis/relation.h"

namespace shiftwork {
namespace {

uint32_t saturated_sum(const std::vector<uint32_t>& values, std::span<const SymbolId> symbols) {
  uint32_t sum = 0;
  for (SymbolId symbol : symbols) sum = std::min(sum + values[symbol], ShortestDerivations::kHuge);
  return sum;
}

}  // namespace

// Knuth's generalisation of Dijkstra's algorithm: a rule becomes a candidate once its right side is settled.
ShortestDerivations::ShortestDerivations(const Grammar& grammar)
    : length(grammar.symbols.size(), kHuge), steps(grammar.symbols.size()), rule(grammar.symbols.size(), kNone) {
  std::fill_n(length.begin(), grammar.terminal_count, 1);
  using Candidate = std::tuple<uint32_t, uint32_t, RuleId>;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> candidates;
  auto offer = [&](RuleId id) {
    candidates.emplace(length_of(grammar.rules[id].rhs), saturated_sum(steps, grammar.rules[id].rhs) + 1, id);
  };
  std::vector<uint32_t> unsettled(grammar.rules.size());
  Relation::Pairs uses;
  for (RuleId id = 0; id < grammar.rules.size() && !grammar.rules[id].useless; ++id) {
    for (SymbolId symbol : grammar.rules[id].rhs) {
      if (grammar.is_terminal(symbol)) continue;
      uses.emplace_back(symbol, id);
      ++unsettled[id];
    }
    if (unsettled[id] == 0) offer(id);
  }
  Relation used_in(grammar.symbols.size(), uses);
  while (!candidates.empty()) {
    auto [tokens, applied, id] = candidates.top();
    candidates.pop();
    SymbolId lhs = grammar.rules[id].lhs;
    if (rule[lhs] != kNone) continue;
    length[lhs] = tokens;
    steps[lhs] = applied;
    rule[lhs] = id;
    for (RuleId user : used_in[lhs]) {
      if (--unsettled[user] == 0) offer(user);
    }
  }
}

uint32_t ShortestDerivations::length_of(std::span<const SymbolId> symbols) const {
  return saturated_sum(length, symbols);
}

}  // namespace shiftwork
