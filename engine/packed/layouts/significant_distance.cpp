// Significant distance (Beach, 1974): of each row, only the stretch from its first entry to its last is stored.
#include "engine/packed/layout_tables.h"

namespace shiftwork {
namespace {

template <class Cell>
struct SignificantDistanceLayout {
  static constexpr std::string_view kName = "significant-distance";

  std::vector<uint32_t> starts;
  std::vector<Cell> firsts, lengths, defaults;
  std::vector<Cell> cells;  // kGap within a stretch stands for the row's default, so rows with other defaults share

  static constexpr Cell kGap = static_cast<Cell>(kNone);

  void pack(const SparseMatrix& matrix) {
    std::vector<uint32_t> row_starts;
    std::vector<Cell> row_firsts, row_lengths;
    cells.assign(1, kGap);  // read for every column outside the stretch
    for (const SparseMatrix::Row& row : matrix.distinct) {
      uint32_t first = row.empty() ? 0 : row.front().column, length = row.empty() ? 0 : row.back().column + 1 - first;
      row_starts.push_back(static_cast<uint32_t>(cells.size()));
      row_firsts.push_back(first);
      row_lengths.push_back(length);
      cells.resize(cells.size() + length, kGap);
      for (auto [column, value] : row) cells[row_starts.back() + column - first] = value;
    }
    starts = per_row(matrix, row_starts);
    firsts = per_row(matrix, row_firsts);
    lengths = per_row(matrix, row_lengths);
    defaults = narrowed<Cell>(matrix.defaults);
  }

  uint32_t at(size_t row, size_t column, auto& read) const {
    auto distance = static_cast<uint32_t>(column - read(firsts, row));
    Cell value = read(cells, choose(distance < read(lengths, row), read(starts, row) + distance, 0));
    return choose(value == kGap, read(defaults, row), value);
  }

  void validate(size_t rows, size_t /*columns*/) const {
    require_intact(starts.size() == rows && firsts.size() == rows && lengths.size() == rows &&
                       defaults.size() == rows && !cells.empty(),
                   "the size of a packed array");
    for (size_t row = 0; row < rows; ++row) {
      require_intact(size_t{starts[row]} + lengths[row] <= cells.size(), "a row's stretch");
    }
  }

  void stored(auto& archive) { archive(starts, firsts, lengths, defaults, cells); }
};

}  // namespace

PlainEncoding significant_distance_encoding() { return encoding_of_layout<SignificantDistanceLayout>(); }

}  // namespace shiftwork
