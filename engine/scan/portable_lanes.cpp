#include <cstring>

#include "engine/scan/byte_vector.h"
#include "engine/scan/collect_marks.h"
#include "engine/scan/column_table.h"
#include "engine/scan/lane_kernel.h"

namespace shiftwork {
namespace {

class PortableLanes final : public LaneKernel {
 public:
  explicit PortableLanes(const ScanTable& table) : columns_(table) {}

  size_t lanes() const override { return kLanes; }
  size_t tile() const override { return kTile; }

  // Copying the tiles gives every lane a constant offset, which leaves the registers to the states.
  void run(const uint8_t* text, uint8_t* marks, size_t stride, uint32_t* states) const override {
    alignas(64) uint8_t tiles[kLanes][kTile];
    size_t state[kLanes];
#pragma GCC unroll 16
    for (size_t lane = 0; lane < kLanes; ++lane) {
      std::memcpy(tiles[lane], text + lane * stride, kTile);
      state[lane] = states[lane];
    }
    for (size_t at = 0; at < kTile; ++at) {
#pragma GCC unroll 16
      for (size_t lane = 0; lane < kLanes; ++lane) {
        uint32_t cell = columns_.cell(state[lane], tiles[lane][at]);
        tiles[lane][at] = static_cast<uint8_t>(cell);
        state[lane] = cell >> 8;
      }
    }
#pragma GCC unroll 16
    for (size_t lane = 0; lane < kLanes; ++lane) {
      std::memcpy(marks + lane * stride, tiles[lane], kTile);
      states[lane] = static_cast<uint32_t>(state[lane]);
    }
  }

 private:
  static constexpr size_t kLanes = 10, kTile = 192;
  ColumnTable columns_;
};

}  // namespace

std::unique_ptr<LaneKernel> make_portable_lanes(const ScanTable& table) {
  return std::make_unique<PortableLanes>(table);
}

size_t collect_marks_portable(const uint8_t* marks, size_t size, uint8_t* numbers, uint32_t* positions) {
  return collect_marks_by_bits(marks, size, numbers, positions, [](const uint8_t* bytes) {
    uint64_t unmarked = 0;
    for (size_t i = 0; i < 64; i += 16) unmarked |= uint64_t{flag_bits(load_bytes(bytes + i) == kNoMark)} << i;
    return ~unmarked;
  });
}

}  // namespace shiftwork
