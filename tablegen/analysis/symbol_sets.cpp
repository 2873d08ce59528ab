#include "tablegen/analysis/symbol_sets.h"

namespace shiftwork {
namespace {

// Marks the left side of every rule whose right side is all marked, until nothing changes.
std::vector<bool> mark_left_sides(const Grammar& grammar, std::vector<bool> marked, bool with_useless) {
  std::vector<uint32_t> missing(grammar.rules.size());
  std::vector<RuleId> ready;
  Relation::Pairs uses;
  for (RuleId rule = 0; rule < grammar.rules.size(); ++rule) {
    if (grammar.rules[rule].useless && !with_useless) continue;
    for (SymbolId symbol : grammar.rules[rule].rhs) {
      if (marked[symbol]) continue;
      uses.emplace_back(symbol, rule);
      ++missing[rule];
    }
    if (missing[rule] == 0) ready.push_back(rule);
  }
  Relation used_in(marked.size(), uses);
  while (!ready.empty()) {
    SymbolId lhs = grammar.rules[ready.back()].lhs;
    ready.pop_back();
    if (marked[lhs]) continue;
    marked[lhs] = true;
    for (RuleId rule : used_in[lhs]) {
      if (--missing[rule] == 0) ready.push_back(rule);
    }
  }
  return marked;
}

BitSets first_sets(const Grammar& grammar, const std::vector<bool>& nullable) {
  BitSets first(grammar.symbols.size(), grammar.terminal_count);
  for (SymbolId token = 0; token < grammar.terminal_count; ++token) bits::add(first[token], token);
  Relation::Pairs begins_with;
  for (const Rule& rule : useful_rules(grammar)) {
    for (SymbolId symbol : rule.rhs) {
      begins_with.emplace_back(rule.lhs, symbol);
      if (!nullable[symbol]) break;
    }
  }
  unite_along(Relation(grammar.symbols.size(), begins_with), first);
  return first;
}

}  // namespace

std::span<const Rule> useful_rules(const Grammar& grammar) {
  auto is_useful = [](const Rule& rule) { return !rule.useless; };
  return {grammar.rules.begin(), std::partition_point(grammar.rules.begin(), grammar.rules.end(), is_useful)};
}

Relation rules_by_left_side(const Grammar& grammar) {
  Relation::Pairs pairs;
  for (RuleId rule = 0; rule < grammar.rules.size(); ++rule) {
    if (!grammar.rules[rule].useless) pairs.emplace_back(grammar.rules[rule].lhs, rule);
  }
  return {grammar.symbols.size(), pairs};
}

std::vector<bool> nullable_symbols(const Grammar& grammar) {
  return mark_left_sides(grammar, std::vector<bool>(grammar.symbols.size()), false);
}

std::vector<bool> productive_symbols(const Grammar& grammar) {
  std::vector<bool> terminals(grammar.terminal_count, true);
  terminals.resize(grammar.symbols.size());
  return mark_left_sides(grammar, std::move(terminals), true);
}

std::vector<bool> reachable_symbols(const Grammar& grammar, const std::vector<bool>& allowed) {
  Relation::Pairs pairs;
  for (const Rule& rule : grammar.rules) {
    if (!std::all_of(rule.rhs.begin(), rule.rhs.end(), [&](SymbolId symbol) { return allowed[symbol]; })) continue;
    for (SymbolId symbol : rule.rhs) pairs.emplace_back(rule.lhs, symbol);
  }
  Relation mentions(grammar.symbols.size(), pairs);
  std::vector<bool> reached(grammar.symbols.size());
  std::vector<SymbolId> queue{grammar.rules[0].lhs};
  reached[queue[0]] = true;
  for (size_t next = 0; next < queue.size(); ++next) {
    for (SymbolId symbol : mentions[queue[next]]) {
      if (!reached[symbol]) queue.push_back(symbol);
      reached[symbol] = true;
    }
  }
  return reached;
}

SymbolSets::SymbolSets(const Grammar& grammar)
    : nullable(nullable_symbols(grammar)),
      first(first_sets(grammar, nullable)),
      follow(grammar.symbols.size(), grammar.terminal_count) {
  Relation::Pairs ends;
  for (const Rule& rule : useful_rules(grammar)) {
    for (size_t i = 0; i < rule.rhs.size(); ++i) {
      if (add_first(std::span(rule.rhs).subspan(i + 1), follow[rule.rhs[i]])) ends.emplace_back(rule.rhs[i], rule.lhs);
    }
  }
  unite_along(Relation(grammar.symbols.size(), ends), follow);
}

bool SymbolSets::add_first(std::span<const SymbolId> symbols, BitRow tokens) const {
  for (SymbolId symbol : symbols) {
    bits::unite(tokens, first[symbol]);
    if (!nullable[symbol]) return false;
  }
  return true;
}

}  // namespace shiftwork
