#include "tablegen/pack/matrices.h"

#include <unordered_map>

namespace shiftwork {
namespace {

class MatrixBuilder {
 public:
  MatrixBuilder(uint32_t columns, const Numbering& numbers) : tally_(numbers.states + numbers.pops.size()) {
    matrix_.columns = columns;
  }

  // Takes out the commonest value that is at least `least_default`.
  void add_row(SparseMatrix::Row& row, uint32_t least_default) {
    uint32_t fallback = commonest(row, least_default);
    std::erase_if(row, [&](SparseMatrix::Entry entry) { return entry.value == fallback; });
    matrix_.defaults.push_back(fallback);
    matrix_.row_of.push_back(share(row));
  }

  SparseMatrix take() { return std::move(matrix_); }

 private:
  uint32_t commonest(const SparseMatrix::Row& row, uint32_t least) {
    uint32_t best = 0, best_count = 0;
    for (auto [column, value] : row) {
      if (value >= least && ++tally_[value] > best_count) {
        best = value;
        best_count = tally_[value];
      }
    }
    for (auto [column, value] : row) tally_[value] = 0;
    return best;
  }

  uint32_t share(const SparseMatrix::Row& row) {
    std::string_view bytes(reinterpret_cast<const char*>(row.data()), row.size() * sizeof(SparseMatrix::Entry));
    std::vector<uint32_t>& candidates = by_hash_[std::hash<std::string_view>()(bytes)];
    for (uint32_t candidate : candidates) {
      if (matrix_.distinct[candidate] == row) return candidate;
    }
    candidates.push_back(static_cast<uint32_t>(matrix_.distinct.size()));
    matrix_.distinct.push_back(row);
    return candidates.back();
  }

  SparseMatrix matrix_;
  std::vector<uint32_t> tally_;
  std::unordered_map<size_t, std::vector<uint32_t>> by_hash_;
};

}  // namespace

SparseMatrix action_matrix(const LrTable& lr, const Numbering& numbers) {
  MatrixBuilder builder(numbers.terminals, numbers);
  SparseMatrix::Row entries;
  for (StateId state : numbers.original) {
    LrTable::Row row = lr.row(state);
    entries.clear();
    for (size_t i = 0; i < row.symbols.size() && row.symbols[i] < numbers.terminals; ++i) {
      entries.push_back({row.symbols[i], numbers.code_of(Action::from_bits(row.actions[i]))});
    }
    builder.add_row(entries, numbers.states + 1);
  }
  return builder.take();
}

SparseMatrix goto_matrix(const LrTable& lr, const Numbering& numbers) {
  std::vector<SparseMatrix::Row> rows(numbers.nonterminals);
  rows[numbers.pushes[1]].push_back({0, 0});  // accepting leads back to the start state
  for (StateId state = 0; state < numbers.states; ++state) {
    LrTable::Row row = lr.row(numbers.original[state]);
    for (size_t i = row.symbols.size(); i-- > 0 && row.symbols[i] >= numbers.terminals;) {
      rows[row.symbols[i] - numbers.terminals].push_back({state, numbers.code_of(Action::from_bits(row.actions[i]))});
    }
  }
  MatrixBuilder builder(numbers.states, numbers);
  for (SparseMatrix::Row row : rows) builder.add_row(row, 0);
  SparseMatrix matrix = builder.take();
  matrix.significant = std::move(rows);
  return matrix;
}

}  // namespace shiftwork
