// One bit per cell says whether it has an entry. The values lie side by side, and counting bits finds the right one.
#include "engine/packed/layout_tables.h"

namespace shiftwork {
namespace {

// std::popcount is a library call where the compiler may not assume the instruction.
uint32_t count_bits(uint32_t bits) {
  bits -= bits >> 1 & 0x55555555;
  bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
  return ((bits + (bits >> 4)) & 0x0F0F0F0F) * 0x01010101 >> 24;
}

template <class Cell>
struct BitmapLayout {
  static constexpr std::string_view kName = "bitmap";
  static constexpr size_t kBits = 32;

  std::vector<uint32_t> starts;
  std::vector<uint32_t> groups;  // pairs: the bits of 32 columns, and where their values start
  std::vector<Cell> defaults;
  std::vector<Cell> values;  // and one more, which is read for a clear bit after the last entry

  static size_t row_size(size_t columns) { return 2 * ((columns + kBits - 1) / kBits); }

  void pack(const SparseMatrix& matrix) {
    std::vector<uint32_t> row_starts;
    for (const SparseMatrix::Row& row : matrix.distinct) {
      row_starts.push_back(static_cast<uint32_t>(groups.size()));
      groups.resize(groups.size() + row_size(matrix.columns));
      for (auto [column, value] : row) {
        uint32_t* group = &groups[row_starts.back() + 2 * (column / kBits)];
        if (group[0] == 0) group[1] = static_cast<uint32_t>(values.size());
        group[0] |= 1U << column % kBits;
        values.push_back(value);
      }
    }
    values.push_back(0);
    starts = per_row(matrix, row_starts);
    defaults = narrowed<Cell>(matrix.defaults);
  }

  uint32_t at(size_t row, size_t column, auto& read) const {
    size_t group = read(starts, row) + 2 * (column / kBits);
    uint32_t bits = read(groups, group), bit = 1U << column % kBits;
    return choose(bits & bit, read(values, read(groups, group + 1) + count_bits(bits & (bit - 1))),
                  read(defaults, row));
  }

  void validate(size_t rows, size_t columns) const {
    require_offsets(starts, rows, row_size(columns), groups.size());
    require_intact(defaults.size() == rows, "the number of defaults");
    for (uint32_t start : starts) require_intact(start % 2 == 0, "the start of a bitmap");
    for (size_t group = 0; group + 1 < groups.size(); group += 2) {
      require_intact(size_t{groups[group + 1]} + count_bits(groups[group]) < values.size(), "a bitmap's values");
    }
  }

  void stored(auto& archive) { archive(starts, groups, defaults, values); }
};

}  // namespace

PlainEncoding bitmap_encoding() { return encoding_of_layout<BitmapLayout>(); }

}  // namespace shiftwork
