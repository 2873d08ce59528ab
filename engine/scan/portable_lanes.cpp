#include <cstring>

#include "engine/scan/lane_kernel.h"

namespace shiftwork {
namespace {

template <class Table>
class PortableLanes final : public LaneKernel {
 public:
  explicit PortableLanes(const Table& table) : table_(table) {}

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
  const Table& table_;
};

}  // namespace

std::unique_ptr<LaneKernel> make_portable_lanes(const StepTable& steps) {
  if (const auto* pairs = std::get_if<PairTable>(&steps)) return std::make_unique<PortableLanes<PairTable>>(*pairs);
  return std::make_unique<PortableLanes<ColumnTable>>(std::get<ColumnTable>(steps));
}

}  // namespace shiftwork
