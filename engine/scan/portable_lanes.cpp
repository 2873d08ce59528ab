#include <cstring>
#include <utility>

#include "engine/scan/byte_vector.h"
#include "engine/scan/collect_marks.h"
#include "engine/scan/column_table.h"
#include "engine/scan/lane_kernel.h"
#include "engine/scan/pair_table.h"

namespace shiftwork {
namespace {

// A table's stepper takes a state and a unit of text to a cell: the next state, above the unit's marks.
template <class Table>
class PortableLanes final : public LaneKernel {
 public:
  explicit PortableLanes(Table table) : table_(std::move(table)) {}

  size_t lanes() const override { return kLanes; }
  size_t tile() const override { return kTile; }

  // Copying the tiles gives every lane a constant offset, which leaves the registers to the states.
  void run(const uint8_t* text, uint8_t* marks, size_t stride, uint32_t* states) const override {
    alignas(64) Unit tiles[kLanes][kUnits];
    uint32_t state[kLanes];
    auto step = table_.stepper();
#pragma GCC unroll 16
    for (size_t lane = 0; lane < kLanes; ++lane) {
      std::memcpy(tiles[lane], text + lane * stride, kTile);
      state[lane] = states[lane];
    }
    for (size_t at = 0; at < kUnits; ++at) {
#pragma GCC unroll 16
      for (size_t lane = 0; lane < kLanes; ++lane) {
        uint32_t cell = step(state[lane], tiles[lane][at]);
        tiles[lane][at] = static_cast<Unit>(cell);
        state[lane] = cell >> 8 * sizeof(Unit);
      }
    }
#pragma GCC unroll 16
    for (size_t lane = 0; lane < kLanes; ++lane) {
      std::memcpy(marks + lane * stride, tiles[lane], kTile);
      states[lane] = state[lane];
    }
  }

 private:
  using Unit = typename Table::Unit;
  static constexpr size_t kLanes = 8, kTile = 192, kUnits = kTile / sizeof(Unit);
  Table table_;
};

}  // namespace

std::unique_ptr<LaneKernel> make_portable_lanes(const ScanTable& table) {
  if (auto pairs = make_pair_table(table)) return std::make_unique<PortableLanes<PairTable>>(std::move(*pairs));
  return std::make_unique<PortableLanes<ColumnTable>>(ColumnTable(table));
}

size_t collect_marks_portable(const MarkedText& text, uint8_t* numbers, uint32_t* positions) {
  return collect_marks_by_bits(text, numbers, positions, [](const uint8_t* bytes) {
    return ~flag_bits_of_64(bytes, [](ByteVector marks) { return marks == kNoMark; });
  });
}

}  // namespace shiftwork
