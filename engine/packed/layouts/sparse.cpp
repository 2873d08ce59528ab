// Each row is a sorted list of its entries, and a lookup is a binary search.
#include "engine/packed/layout_tables.h"

namespace shiftwork {
namespace {

template <class Cell>
struct SparseLayout {
  static constexpr std::string_view kName = "sparse";

  std::vector<uint32_t> starts;
  std::vector<Cell> lengths, defaults;
  std::vector<Cell> keys, values;  // an empty row starts at entry 0, whose key is no column

  void pack(const SparseMatrix& matrix) {
    std::vector<uint32_t> row_starts;
    std::vector<Cell> row_lengths;
    keys.assign(1, static_cast<Cell>(kNone));
    values.assign(1, 0);
    for (const SparseMatrix::Row& row : matrix.distinct) {
      row_starts.push_back(row.empty() ? 0 : static_cast<uint32_t>(keys.size()));
      row_lengths.push_back(static_cast<Cell>(row.size()));
      for (auto [column, value] : row) {
        keys.push_back(column);
        values.push_back(value);
      }
    }
    starts = per_row(matrix, row_starts);
    lengths = per_row(matrix, row_lengths);
    defaults = narrowed<Cell>(matrix.defaults);
  }

  uint32_t at(size_t row, size_t column, auto& read) const {
    uint32_t entry = read(starts, row);
    for (uint32_t length = read(lengths, row); length > 1; length -= length / 2) {
      entry += choose(read(keys, entry + length / 2) <= column, length / 2, 0);
    }
    return choose(read(keys, entry) == column, read(values, entry), read(defaults, row));
  }

  void validate(size_t rows, size_t /*columns*/) const {
    require_offsets(starts, rows, 1, keys.size());
    require_intact(lengths.size() == rows && defaults.size() == rows && values.size() == keys.size(),
                   "the size of a packed array");
    for (size_t row = 0; row < rows; ++row) {
      require_intact(size_t{starts[row]} + lengths[row] <= keys.size(), "a row's list");
    }
  }

  void stored(auto& archive) { archive(starts, lengths, defaults, keys, values); }
};

}  // namespace

PlainEncoding sparse_encoding() { return encoding_of_layout<SparseLayout>(); }

}  // namespace shiftwork
