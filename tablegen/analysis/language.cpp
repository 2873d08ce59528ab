#include "tablegen/analysis/language.h"

#include <set>

namespace shiftwork {
namespace {

StrongComponents recursive_groups(const Grammar& grammar) {
  Relation::Pairs mentions;
  for (const Rule& rule : useful_rules(grammar)) {
    for (SymbolId symbol : rule.rhs) mentions.emplace_back(rule.lhs, symbol);
  }
  return strong_components(Relation(grammar.symbols.size(), mentions));
}

// Adds what `rule` derives, given what its symbols are known to derive. Returns false past `most`.
bool add_strings(const Rule& rule, std::vector<std::set<Symbols>>& derived, size_t most) {
  std::set<Symbols> strings{{}};
  for (SymbolId symbol : rule.rhs) {
    std::set<Symbols> longer;
    for (const Symbols& head : strings) {
      for (Symbols tail : derived[symbol]) {
        tail.insert(tail.begin(), head.begin(), head.end());
        if (tail.size() > most || longer.size() > most) return false;
        longer.insert(std::move(tail));
      }
    }
    strings = std::move(longer);
  }
  derived[rule.lhs].merge(strings);
  return derived[rule.lhs].size() <= most;
}

bool has_nonterminals_only_at(const Grammar& grammar, bool end) {
  for (const Rule& rule : useful_rules(grammar).subspan(1)) {
    for (size_t i = 0; i < rule.rhs.size(); ++i) {
      if (!grammar.is_terminal(rule.rhs[i]) && i != (end ? rule.rhs.size() - 1 : 0)) return false;
    }
  }
  return true;
}

}  // namespace

// Infinite exactly when some recursion adds a token.
bool is_finite(const Grammar& grammar, const SymbolSets& sets) {
  std::vector<uint32_t> group = recursive_groups(grammar).of_node;
  for (const Rule& rule : useful_rules(grammar)) {
    size_t with_tokens = 0;
    bool recursive = false;
    for (SymbolId symbol : rule.rhs) {
      with_tokens += !bits::empty(sets.first[symbol]);
      recursive = recursive || group[symbol] == group[rule.lhs];
    }
    if (recursive && with_tokens > 1) return false;
  }
  return true;
}

std::optional<std::vector<Symbols>> list_sentences(const Grammar& grammar, size_t most) {
  std::vector<std::set<Symbols>> derived(grammar.symbols.size());
  for (SymbolId token = 0; token < grammar.terminal_count; ++token) derived[token] = {Symbols{token}};
  Relation rules_of = rules_by_left_side(grammar), groups = recursive_groups(grammar).nodes;
  for (uint32_t group = 0; group < groups.node_count(); ++group) {
    for (bool grew = true; std::exchange(grew, false);) {
      for (SymbolId symbol : groups[group]) {
        size_t before = derived[symbol].size();
        for (RuleId rule : rules_of[symbol]) {
          if (rule != 0 && !add_strings(grammar.rules[rule], derived, most)) return std::nullopt;
        }
        grew = grew || derived[symbol].size() > before;
      }
    }
  }
  return std::vector(derived[grammar.start()].begin(), derived[grammar.start()].end());
}

bool is_right_linear(const Grammar& grammar) { return has_nonterminals_only_at(grammar, true); }
bool is_left_linear(const Grammar& grammar) { return has_nonterminals_only_at(grammar, false); }

std::vector<BitSets> first_rounds(const Grammar& grammar, const SymbolSets& sets) {
  SymbolSets known = sets;
  for (SymbolId id = grammar.terminal_count; id < grammar.symbols.size(); ++id) bits::clear(known.first[id]);
  std::span<const Rule> rules = useful_rules(grammar);
  std::vector<BitSets> rounds;
  do {
    BitSets& round = rounds.emplace_back(rules.size(), grammar.terminal_count);
    for (RuleId rule = 1; rule < rules.size(); ++rule) known.add_first(rules[rule].rhs, round[rule]);
    for (RuleId rule = 1; rule < rules.size(); ++rule) bits::unite(known.first[rules[rule].lhs], round[rule]);
  } while (rounds.size() < 2 || rounds.back() != rounds[rounds.size() - 2]);
  return rounds;
}

std::vector<BitSets> follow_rounds(const Grammar& grammar, const SymbolSets& sets) {
  std::vector<BitSets> rounds;
  BitSets known(grammar.symbols.size(), grammar.terminal_count);
  do {
    BitSets& round = rounds.emplace_back(known);
    for (const Rule& rule : useful_rules(grammar)) {
      for (size_t i = 0; i < rule.rhs.size(); ++i) {
        if (grammar.is_terminal(rule.rhs[i])) continue;
        BitRow follow = round[rule.rhs[i]];
        if (sets.add_first(std::span(rule.rhs).subspan(i + 1), follow)) bits::unite(follow, known[rule.lhs]);
      }
    }
  } while (std::exchange(known, rounds.back()) != rounds.back());
  return rounds;
}

}  // namespace shiftwork
