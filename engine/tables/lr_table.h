// The plain LR table: exact, with no default reductions. Every packed encoding derives from it.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/base/ids.h"

namespace shiftwork {

constexpr uint16_t kEndToken = 0;       // as narrow as the tokens of a sentence
constexpr uint32_t kNone = UINT32_MAX;  // no symbol, rule, state or index

// A table cell. A goto is a shift of a nonterminal.
class Action {
 public:
  enum Kind : uint32_t { kError, kShift, kReduce, kAccept };

  constexpr Action() = default;
  static constexpr Action shift(StateId target) { return Action(target << 2 | kShift); }
  static constexpr Action reduce(RuleId rule) { return Action(rule << 2 | kReduce); }
  static constexpr Action accept() { return Action(kAccept); }
  static constexpr Action from_bits(uint32_t bits) { return Action(bits); }

  constexpr Kind kind() const { return static_cast<Kind>(bits_ & 3); }
  constexpr uint32_t value() const { return bits_ >> 2; }
  constexpr uint32_t bits() const { return bits_; }
  constexpr bool operator==(const Action&) const = default;

 private:
  explicit constexpr Action(uint32_t bits) : bits_(bits) {}
  uint32_t bits_ = 0;
};

struct LrRule {
  SymbolId lhs = 0;
  std::vector<SymbolId> rhs;
  uint32_t line = 0;  // in the grammar file

  template <class Archive>
  void stored(Archive& archive) {
    archive(lhs, rhs, line);
  }
};

struct LrTable {
  // A state's cells in symbol order, so ACTION and then GOTO. A missing cell is an error. An explicit kError
  // cell was made by %nonassoc, and a default reduction must not cover it.
  struct Row {
    std::span<const SymbolId> symbols;
    std::span<const uint32_t> actions;  // Action::bits()
  };

  uint32_t terminal_count = 0;
  std::vector<std::string> names;    // per symbol, as spelled in the grammar: ID, '+', "nil", $end
  std::vector<std::string> aliases;  // per terminal, a second spelling or empty: Bison's "string" aliases
  std::vector<LrRule> rules;         // useless ones too
  std::vector<uint32_t> row_start;   // per state and one more, into the two cell vectors
  std::vector<SymbolId> cell_symbols;
  std::vector<uint32_t> cell_actions;

  uint32_t symbol_count() const { return static_cast<uint32_t>(names.size()); }
  uint32_t state_count() const { return static_cast<uint32_t>(row_start.size() - 1); }

  Row row(StateId state) const {
    size_t first = row_start[state], size = row_start[state + 1] - first;
    return {{cell_symbols.data() + first, size}, {cell_actions.data() + first, size}};
  }

  Action at(StateId state, SymbolId symbol) const {
    Row cells = row(state);
    auto found = std::lower_bound(cells.symbols.begin(), cells.symbols.end(), symbol);
    if (found == cells.symbols.end() || *found != symbol) return {};
    return Action::from_bits(cells.actions[found - cells.symbols.begin()]);
  }

  // Throws unless every index is in range and every reduction finds its right side and its goto on the stack.
  void validate() const;

  template <class Archive>
  void stored(Archive& archive) {
    archive(terminal_count, names, aliases, rules, row_start, cell_symbols, cell_actions);
  }
};

}  // namespace shiftwork
