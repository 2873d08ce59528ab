#include "engine/packed/folded_image.h"

namespace shiftwork {

FoldedImage::FoldedImage(const PlainTables& plain)
    : plain_(plain),
      simulation_(plain),
      cells_(plain.numbering().terminals),
      cell_columns_(cells_.size()),
      // A slot less a state must never be column 0.
      next_rows_(plain.numbering().states),
      goto_columns_(plain.numbering().nonterminals),
      chains_(cells_.size()),
      rules_(FoldedStep::kMaxRules) {
  row_of({kNone, 0});
}

size_t FoldedImage::bytes() const {
  return (used_terminals_ + 1) * rows_.size() * sizeof(FoldedCell) + cell_columns_.size() * sizeof(void*) +
         next_rows_.size() * sizeof(uint16_t);
}

bool FoldedImage::fold_at(size_t& row, StateId below, SymbolId token) {
  if (full()) return false;
  is_folding_ = true;
  if (rows_[row].nonterminal != kNone) row = fold_goto(below, rows_[row].nonterminal);
  const bool is_folded = fold_cell(row, token);
  is_folding_ = false;
  return is_folded;
}

bool FoldedImage::fold_cell(size_t row, SymbolId token) {
  if (cell_columns_[token][row].column != 0) return true;
  const FoldedStep& step = simulation_.run(rows_[row].pair, token);
  if (!step.possible || step.growth < INT8_MIN) return false;

  FoldedCell cell{0, 0, static_cast<int8_t>(step.growth), step.consumes};
  if (step.nonterminal != kNone) {
    cell.column = goto_column(step.nonterminal);
  } else {
    // The stack's first entry, under the start state, is 0.
    cell.pushed = static_cast<uint16_t>(step.next.below == kNone ? StateId{0} : step.next.below);
    size_t next = row_of(step.next);
    cell.column = rows_[next].slot - cell.pushed;
  }
  if (cells_[token].empty()) {
    ++used_terminals_;
    fit_column(token);
  }
  cells_[token][row] = cell;
  chains_[token][row] = add_chain(step.rules) | (token == kEndToken && step.consumes ? kAcceptingChain : 0);
  folds_.push_back({rows_[row].pair, token});
  return true;
}

size_t FoldedImage::fold_goto(StateId state, uint32_t nonterminal) {
  size_t slot = goto_column(nonterminal) + state;
  size_t row = row_of({state, plain_.go(state, nonterminal)});
  next_rows_[slot] = static_cast<uint16_t>(row);
  folds_.push_back({{kNone, state}, plain_.numbering().terminals + nonterminal});
  return row;
}

size_t FoldedImage::row_of(StatePair pair) {
  if (!simulation_.looks_below(pair.top)) pair.below = kNone;
  auto [found, added] = row_index_.try_emplace(uint64_t{pair.below} << 32 | pair.top, rows_.size());
  return added ? add_row(pair, kNone) : found->second;
}

size_t FoldedImage::add_row(StatePair pair, uint32_t nonterminal) {
  size_t row = rows_.size();
  rows_.push_back({pair, nonterminal, static_cast<uint32_t>(next_rows_.size())});
  next_rows_.push_back(static_cast<uint16_t>(row));
  if (row == row_capacity_) {
    // Never a power of two, at which the columns would compete for the same cache sets.
    row_capacity_ += row_capacity_ / 2 + 24;
    unfolded_.resize(row_capacity_);
    for (SymbolId token = 0; token < cells_.size(); ++token) {
      cell_columns_[token] = unfolded_.data();
      if (!cells_[token].empty()) fit_column(token);
    }
  }
  return row;
}

void FoldedImage::fit_column(SymbolId token) {
  cells_[token].reserve(row_capacity_);
  cells_[token].resize(row_capacity_);
  chains_[token].resize(row_capacity_);
  cell_columns_[token] = cells_[token].data();
}

uint32_t FoldedImage::goto_column(uint32_t nonterminal) {
  if (goto_columns_[nonterminal] == 0) {
    auto pending = static_cast<uint16_t>(add_row({kNone, kNone}, nonterminal));
    goto_columns_[nonterminal] = static_cast<uint32_t>(next_rows_.size());
    next_rows_.resize(next_rows_.size() + plain_.numbering().states, pending);
  }
  return goto_columns_[nonterminal];
}

// The padding stays at the end of rules_.
uint32_t FoldedImage::add_chain(const std::vector<RuleId>& rules) {
  size_t start = rules_.size() - FoldedStep::kMaxRules;
  rules_.resize(rules_.size() + rules.size());
  std::ranges::copy(rules, rules_.data() + start);
  return static_cast<uint32_t>(start * kChainStride + rules.size());
}

void FoldedImage::replay(std::span<const Fold> folds) {
  const Numbering& numbers = plain_.numbering();
  for (const Fold& fold : folds) {
    if (full()) return;
    if (fold.symbol < numbers.terminals) {
      fold_cell(row_of(fold.pair), fold.symbol);
    } else if (plain_.go(fold.pair.top, fold.symbol - numbers.terminals) < numbers.states) {
      fold_goto(fold.pair.top, fold.symbol - numbers.terminals);
    }
  }
}

}  // namespace shiftwork
