// Every cell in its place: one load per lookup.
#include "engine/packed/layout_tables.h"

namespace shiftwork {
namespace {

template <class Cell>
struct DenseLayout {
  static constexpr std::string_view kName = "dense";

  uint32_t width = 0;
  std::vector<Cell> cells;

  void pack(const SparseMatrix& matrix) {
    width = matrix.columns;
    cells.reserve(matrix.row_of.size() * width);
    for (size_t row = 0; row < matrix.row_of.size(); ++row) {
      cells.resize(cells.size() + width, static_cast<Cell>(matrix.defaults[row]));
      for (auto [column, value] : matrix.distinct[matrix.row_of[row]]) cells[row * width + column] = value;
    }
  }

  uint32_t at(size_t row, size_t column, auto& read) const { return read(cells, row * width + column); }

  void validate(size_t rows, size_t columns) const {
    require_intact(width == columns && cells.size() == rows * columns, "the size of a dense matrix");
  }

  void stored(auto& archive) { archive(width, cells); }
};

}  // namespace

PlainEncoding dense_encoding() { return encoding_of_layout<DenseLayout>(); }

}  // namespace shiftwork
