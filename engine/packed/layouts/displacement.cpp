// Row displacement (Tarjan and Yao, 1979): the rows are slid into one another's gaps. Each slot names its column,
// and no two distinct rows start at the same slot, so a lookup can tell whether a slot is its own.
#include <numeric>

#include "engine/packed/layout_tables.h"

namespace shiftwork {
namespace {

class SlotSet {
 public:
  void insert(size_t slot) {
    if (slot / 64 >= words_.size()) words_.resize(slot / 64 + 1);
    words_[slot / 64] |= uint64_t{1} << slot % 64;
  }
  // The 64 slots from `first` on.
  uint64_t window(size_t first) const {
    size_t index = first / 64, shift = first % 64;
    return word(index) >> shift | word(index + 1) << 1 << (63 - shift);
  }

 private:
  uint64_t word(size_t index) const { return index < words_.size() ? words_[index] : 0; }
  std::vector<uint64_t> words_;
};

// First fit, fullest rows first, trying 64 starts at a time.
std::vector<uint32_t> displace(const std::vector<SparseMatrix::Row>& rows) {
  // Bounds the search in tables with very many rows, at the price of a few gaps.
  constexpr size_t kMaxLookBack = 1 << 18;
  std::vector<uint32_t> order(rows.size()), starts(rows.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](uint32_t row) { return rows[row].size(); });
  SlotSet taken, started;
  size_t last_start = 0;
  for (uint32_t row : order) {
    size_t start = last_start > kMaxLookBack ? last_start - kMaxLookBack : 0;
    for (;; start += 64) {
      uint64_t fitting = ~started.window(start);
      for (auto entry = rows[row].begin(); entry != rows[row].end() && fitting != 0; ++entry) {
        fitting &= ~taken.window(start + entry->column);
      }
      if (fitting == 0) continue;
      start += std::countr_zero(fitting);
      break;
    }
    started.insert(start);
    for (SparseMatrix::Entry entry : rows[row]) taken.insert(start + entry.column);
    starts[row] = static_cast<uint32_t>(start);
    last_start = std::max(last_start, start);
  }
  return starts;
}

template <class Cell>
struct DisplacementLayout {
  static constexpr std::string_view kName = "displacement";

  std::vector<uint32_t> starts;
  std::vector<Cell> defaults;
  std::vector<Cell> slots;  // pairs of column and value, so that both come in one cache line

  void pack(const SparseMatrix& matrix) {
    std::vector<uint32_t> placed = displace(matrix.distinct);
    slots.assign(2 * (size_t{std::ranges::max(placed)} + matrix.columns), static_cast<Cell>(kNone));
    for (size_t row = 0; row < placed.size(); ++row) {
      for (auto [column, value] : matrix.distinct[row]) {
        slots[2 * (placed[row] + column)] = column;
        slots[2 * (placed[row] + column) + 1] = value;
      }
    }
    starts = per_row(matrix, placed);
    defaults = narrowed<Cell>(matrix.defaults);
  }

  uint32_t at(size_t row, size_t column, auto& read) const {
    size_t slot = 2 * (read(starts, row) + column);
    return choose(read(slots, slot) == column, read(slots, slot + 1), read(defaults, row));
  }

  void validate(size_t rows, size_t columns) const {
    require_offsets(starts, rows, columns, slots.size() / 2);
    require_intact(defaults.size() == rows, "the number of defaults");
  }

  void stored(auto& archive) { archive(starts, defaults, slots); }
};

}  // namespace

PlainEncoding displacement_encoding() { return encoding_of_layout<DisplacementLayout>(); }

}  // namespace shiftwork
