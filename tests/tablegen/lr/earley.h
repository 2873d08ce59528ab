// Earley's recogniser, which shares nothing with the LR constructions and so can judge them.
#pragma once

#include <set>
#include <tuple>
#include <vector>

#include "tablegen/grammar/grammar.h"

namespace shiftwork::test {

class Earley {
 public:
  explicit Earley(const Grammar& grammar) : grammar_(&grammar) { add_column({{0, 0, 0}}); }

  // The tokens that some sentence has next, with $end after a whole one.
  std::vector<SymbolId> expected() const {
    std::set<SymbolId> tokens;
    for (const Item& item : columns_.back()) {
      if (grammar_->is_terminal(next(item))) tokens.insert(next(item));
    }
    return {tokens.begin(), tokens.end()};
  }

  void push(SymbolId token) { add_column(moved(columns_.back(), token)); }
  void pop() { columns_.pop_back(); }

 private:
  using Item = std::tuple<RuleId, size_t, size_t>;  // rule, dot, the column where it began
  using Column = std::set<Item>;

  SymbolId next(const Item& item) const {
    const std::vector<SymbolId>& rhs = grammar_->rules[std::get<0>(item)].rhs;
    return std::get<1>(item) < rhs.size() ? rhs[std::get<1>(item)] : SymbolId{kNone};
  }

  Column moved(const Column& column, SymbolId symbol) const {
    Column result;
    for (auto [rule, dot, origin] : column) {
      if (next({rule, dot, origin}) == symbol) result.emplace(rule, dot + 1, origin);
    }
    return result;
  }

  void add_column(Column start) {
    Column& column = columns_.emplace_back(std::move(start));
    for (size_t size = 0; std::exchange(size, column.size()) != column.size();) {
      for (const Item& item : column) {
        auto [rule, dot, origin] = item;
        if (next(item) == kNone) column.merge(moved(columns_[origin], grammar_->rules[rule].lhs));
        for (RuleId other = 0; other < grammar_->rules.size(); ++other) {
          const Rule& predicted = grammar_->rules[other];
          if (predicted.lhs == next(item) && !predicted.useless) column.emplace(other, 0, columns_.size() - 1);
        }
      }
    }
  }

  const Grammar* grammar_;
  std::vector<Column> columns_;
};

}  // namespace shiftwork::test
