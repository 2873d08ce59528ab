// Only recursion needs brackets. For each place where a rule recurs, the tokens around it are tried as a pair. Other
// rules may then be out of balance, as XML's empty element is, and a short search gives those a bracket of their own.
#include "tablegen/brackets/pairs.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace shiftwork {
namespace {

// Kosaraju's two walks, over the uses of symbols that no bracket encloses.
std::vector<uint32_t> components_of_symbols(const LrTable& lr, const std::vector<int8_t>& nesting) {
  std::vector<std::vector<uint32_t>> uses(lr.symbol_count()), users(lr.symbol_count());
  for (const LrRule& rule : lr.rules) {
    int depth = 0;
    for (SymbolId symbol : rule.rhs) {
      depth += symbol < lr.terminal_count ? nesting[symbol] : 0;
      if (depth > 0) continue;
      uses[rule.lhs].push_back(symbol);
      users[symbol].push_back(rule.lhs);
    }
  }
  std::vector<uint32_t> finished, pending, component(lr.symbol_count(), kNone);
  std::vector<bool> seen(lr.symbol_count());
  for (uint32_t root = 0; root < lr.symbol_count(); ++root) {
    if (!seen[root]) pending.push_back(root);
    while (!pending.empty()) {
      uint32_t symbol = pending.back();
      seen[symbol] = true;
      if (uses[symbol].empty()) {
        finished.push_back(symbol);
        pending.pop_back();
        continue;
      }
      if (!seen[uses[symbol].back()]) pending.push_back(uses[symbol].back());
      uses[symbol].pop_back();
    }
  }
  for (auto root = finished.rbegin(); root != finished.rend(); ++root) {
    for (pending = {*root}; !pending.empty();) {
      uint32_t symbol = pending.back();
      pending.pop_back();
      if (component[symbol] != kNone) continue;
      component[symbol] = *root;
      pending.insert(pending.end(), users[symbol].begin(), users[symbol].end());
    }
  }
  return component;
}

bool look_like_a_pair(const std::string& open, const std::string& close) {
  return (open == "'('" && close == "')'") || (open == "'['" && close == "']'") || (open == "'{'" && close == "'}'");
}

}  // namespace

std::string describe_rule(const LrTable& lr, RuleId rule) {
  std::string text = lr.names[lr.rules[rule].lhs] + ":";
  for (SymbolId symbol : lr.rules[rule].rhs) text += " " + lr.names[symbol];
  return fmt::format("the rule `{}` on line {}", text, lr.rules[rule].line);
}

BracketPairs::BracketPairs(const LrTable& lr)
    : lr_(lr), nesting_(lr.terminal_count), component_(components_of_symbols(lr, nesting_)) {
  for (bool only_usual : {true, false}) {
    for (const LrRule& rule : lr.rules) {
      for (size_t place = 1; place < rule.rhs.size(); ++place) {
        if (nests_openly(rule, place)) enclose(rule, place, only_usual);
      }
    }
  }
}

bool BracketPairs::nests_openly(const LrRule& rule, size_t place) const {
  if (component_[rule.rhs[place]] != component_[rule.lhs]) return false;
  int depth = 0;
  for (size_t i = 0; i < place; ++i) depth += is_terminal(rule.rhs[i]) ? nesting_[rule.rhs[i]] : 0;
  return depth == 0;
}

// The outermost tokens first.
void BracketPairs::enclose(const LrRule& rule, size_t place, bool only_usual) {
  for (size_t before = 0; before < place; ++before) {
    for (size_t after = rule.rhs.size() - 1; after > place; --after) {
      SymbolId open = rule.rhs[before], close = rule.rhs[after];
      if (!is_terminal(open) || !is_terminal(close) || open == close) continue;
      if ((only_usual && !look_like_a_pair(lr_.names[open], lr_.names[close])) || !try_pair(open, close)) continue;
      component_ = components_of_symbols(lr_, nesting_);
      if (!nests_openly(rule, place)) return;
    }
  }
}

bool BracketPairs::try_pair(SymbolId open, SymbolId close) {
  if (nesting_[open] < 0 || nesting_[close] > 0) return false;
  std::vector<int8_t> before = nesting_;
  nesting_[open] = 1;
  nesting_[close] = -1;
  int tries = 32;
  if (balance(tries)) return true;
  nesting_ = std::move(before);
  return false;
}

// Recurses no deeper than `tries`.
bool BracketPairs::balance(int& tries) {
  for (const LrRule& rule : lr_.rules) {
    int depth = 0;
    for (size_t i = 0; i < rule.rhs.size() && depth >= 0; ++i)
      depth += is_terminal(rule.rhs[i]) ? nesting_[rule.rhs[i]] : 0;
    if (depth == 0) continue;
    for (size_t i = 0; i < rule.rhs.size(); ++i) {
      SymbolId symbol = rule.rhs[depth < 0 ? i : rule.rhs.size() - 1 - i];
      if (!is_terminal(symbol) || symbol == kEndToken || nesting_[symbol] != 0 || --tries < 0) continue;
      nesting_[symbol] = depth < 0 ? 1 : -1;
      if (balance(tries)) return true;
      nesting_[symbol] = 0;
    }
    return false;
  }
  return true;
}

RuleId BracketPairs::rule_that_piles_up(std::span<const SymbolId> symbols) const {
  for (RuleId number = 1; number < lr_.rules.size(); ++number) {
    const LrRule& rule = lr_.rules[number];
    for (size_t place = 1; place < rule.rhs.size(); ++place) {
      if (nests_openly(rule, place) && std::ranges::count(symbols, rule.rhs[place - 1]) != 0) return number;
    }
  }
  return kNone;
}

}  // namespace shiftwork
