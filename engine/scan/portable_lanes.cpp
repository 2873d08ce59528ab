#include <cstring>
#include <vector>

#include "engine/scan/byte_vector.h"
#include "engine/scan/collect_marks.h"
#include "engine/scan/column_table.h"
#include "engine/scan/lane_kernel.h"

namespace shiftwork {
namespace {

// Looks a step up by its byte alone, which saves a load where the table is small enough to stay in the cache.
class ByteTable {
 public:
  static constexpr size_t kMaxStates = 128;

  explicit ByteTable(const ScanTable& table) : cells_(table.state_count() * 256) {
    for (size_t index = 0; index < cells_.size(); ++index) cells_[index] = table.cell(index >> 8, index & 0xFF);
  }

  auto stepper() const {
    return [cells = cells_.data()](uint32_t last, uint8_t byte) -> uint32_t { return cells[(last & ~0xFFU) | byte]; };
  }

 private:
  std::vector<uint16_t> cells_;
};

// A table's stepper takes the last cell and a byte to the next cell.
template <class Table>
class PortableLanes final : public LaneKernel {
 public:
  explicit PortableLanes(const ScanTable& table) : table_(table) {}

  size_t lanes() const override { return kLanes; }
  size_t tile() const override { return kTile; }

  // Copying the tiles gives every lane a constant offset, which leaves the registers to the states.
  void run(const uint8_t* text, uint8_t* marks, size_t stride, uint32_t* states) const override {
    alignas(64) uint8_t tiles[kLanes][kTile];
    uint32_t cell[kLanes];
    auto step = table_.stepper();
#pragma GCC unroll 16
    for (size_t lane = 0; lane < kLanes; ++lane) {
      std::memcpy(tiles[lane], text + lane * stride, kTile);
      cell[lane] = states[lane] << 8;
    }
    for (size_t at = 0; at < kTile; ++at) {
#pragma GCC unroll 16
      for (size_t lane = 0; lane < kLanes; ++lane) {
        cell[lane] = step(cell[lane], tiles[lane][at]);
        tiles[lane][at] = static_cast<uint8_t>(cell[lane]);
      }
    }
#pragma GCC unroll 16
    for (size_t lane = 0; lane < kLanes; ++lane) {
      std::memcpy(marks + lane * stride, tiles[lane], kTile);
      states[lane] = cell[lane] >> 8;
    }
  }

 private:
  static constexpr size_t kLanes = 10, kTile = 192;
  Table table_;
};

}  // namespace

std::unique_ptr<LaneKernel> make_portable_lanes(const ScanTable& table) {
  if (table.state_count() <= ByteTable::kMaxStates) return std::make_unique<PortableLanes<ByteTable>>(table);
  return std::make_unique<PortableLanes<ColumnTable>>(table);
}

size_t collect_marks_portable(const uint8_t* marks, size_t size, uint8_t* numbers, uint32_t* positions) {
  return collect_marks_by_bits(marks, size, numbers, positions, [](const uint8_t* bytes) {
    uint64_t unmarked = 0;
    for (size_t i = 0; i < 64; i += 16) unmarked |= uint64_t{flag_bits(load_bytes(bytes + i) == kNoMark)} << i;
    return ~unmarked;
  });
}

}  // namespace shiftwork
