// The arrays of the `folded` encoding. Its state, a *row*, stands for the two topmost LR states, so one cell can do
// all that these and the lookahead determine: a chain of unit and empty reductions, a shift, and the reductions
// that are sure to follow. Real input uses few of all possible cells, so each is folded when first asked for.
#pragma once

#include <cstring>
#include <unordered_map>
#include <vector>

#include "engine/packed/fold_simulation.h"
#include "engine/packed/lanes.h"

namespace shiftwork {

// Names a folded cell by its pair and terminal, or a folded goto by its state (`top`) and nonterminal.
struct Fold {
  StatePair pair;
  SymbolId symbol;

  void stored(auto& archive) { archive(pair.below, pair.top, symbol); }
};

struct FoldedCell {
  uint32_t column;  // added to the state under the top one, it indexes the next row; 0 if the cell is not folded
  uint16_t pushed;  // written above the stack's end; it counts only where the stack grows
  int8_t growth;
  uint8_t consumes;
};

static_assert(sizeof(FoldedCell) == sizeof(uint64_t), "lanes read a cell as one little-endian number");

// The stack ends at the state under the top one; the row knows the top.
template <class TokenType>
using FoldedCursor = LaneCursor<TokenType, uint16_t>;

// What a step reads. Valid until the image folds more.
struct FoldedView {
  const FoldedCell* const* cells;  // per terminal, then per row: a token that never occurs takes no space
  const uint16_t* next_rows;

  template <class TokenType>
  [[gnu::always_inline]] bool step(FoldedCursor<TokenType>& at) const {
    const FoldedCell& cell = cells[*at.token][at.state];
    size_t column = cell.column;
    if (column == 0) return false;
    at.token += cell.consumes;
    uint16_t* top = at.top + cell.growth;
    at.top[1] = cell.pushed;
    at.top = top;
    at.state = next_rows[column + *top];
    return true;
  }
};

class FoldedImage {
 public:
  static constexpr size_t kBudget = 4 << 20;  // bytes of cells and gotos
  static constexpr size_t kMaxStates = UINT16_MAX;
  static constexpr size_t kStartRow = 0;

  explicit FoldedImage(const PlainTables& plain);

  FoldedView view() const { return {cell_columns_.data(), next_rows_.data()}; }
  size_t bytes() const;
  bool full() const { return bytes() >= kBudget || rows_.size() + 2 >= UINT16_MAX; }

  // False once folding has failed for want of memory, which may leave a cell half made.
  bool is_sound() const { return !is_folding_; }

  // Folds what a cursor that could not step was missing. False for a syntax error or when the budget is spent.
  template <class TokenType>
  bool unblock(FoldedCursor<TokenType>& at) {
    return fold_at(at.state, *at.top, *at.token);
  }
  // Folds what another image folded. Anything within the tables' ranges is harmless.
  void replay(std::span<const Fold> folds);
  const std::vector<Fold>& folds() const { return folds_; }

  // Per terminal and row, the chain of rules that the cell reduces.
  const std::vector<uint32_t>* chains() const { return chains_.data(); }
  static bool accepts(uint32_t chain) { return (chain & kAcceptingChain) != 0; }
  std::span<const RuleId> rules_of(uint32_t chain) const {
    return {rules_.data() + chain / kChainStride, chain % kAcceptingChain};
  }
  // Returns the end of the rules, and may write over more of the FoldedStep::kMaxRules places.
  RuleId* copy_chain(uint32_t chain, RuleId* out) const {
    constexpr size_t kUsualChain = 12;  // copying a fixed number spares a branch on the length
    std::span<const RuleId> rules = rules_of(chain);
    std::memcpy(out, rules.data(), kUsualChain * sizeof(RuleId));
    if (rules.size() > kUsualChain) [[unlikely]]
      std::ranges::copy(rules, out);
    return out + rules.size();
  }
  size_t row_count() const { return rows_.size(); }
  StatePair pair_of(size_t row) const { return rows_[row].pair; }
  // Also for a row whose goto is not folded yet.
  StateId top_state(size_t row, StateId below) const {
    return rows_[row].nonterminal == kNone ? rows_[row].pair.top : plain_.go(below, rows_[row].nonterminal);
  }

 private:
  static constexpr uint32_t kAcceptingChain = 2 * FoldedStep::kMaxRules, kChainStride = 2 * kAcceptingChain;

  // A row with a nonterminal has no cells: it is where that nonterminal's gotos lead until they are folded.
  struct Row {
    StatePair pair;
    uint32_t nonterminal;
    uint32_t slot;  // an index of next_rows_ that holds this row
  };

  bool fold_at(size_t& row, StateId below, SymbolId token);
  bool fold_cell(size_t row, SymbolId token);
  size_t fold_goto(StateId state, uint32_t nonterminal);
  size_t row_of(StatePair pair);
  size_t add_row(StatePair pair, uint32_t nonterminal);
  uint32_t goto_column(uint32_t nonterminal);
  uint32_t add_chain(const std::vector<RuleId>& rules);
  void fit_column(SymbolId token);

  const PlainTables& plain_;
  FoldSimulation simulation_;
  std::vector<Row> rows_;
  std::unordered_map<uint64_t, uint32_t> row_index_;
  std::vector<Fold> folds_;

  size_t row_capacity_ = 0, used_terminals_ = 0;
  std::vector<std::vector<FoldedCell>> cells_;
  std::vector<FoldedCell> unfolded_;  // the column of every terminal not yet seen
  std::vector<const FoldedCell*> cell_columns_;
  std::vector<uint16_t> next_rows_;
  std::vector<uint32_t> goto_columns_;         // per nonterminal, where its gotos start in next_rows_, or 0
  std::vector<std::vector<uint32_t>> chains_;  // beside each cell, where its rules start and how many they are
  std::vector<RuleId> rules_;
  bool is_folding_ = false;
};

}  // namespace shiftwork
