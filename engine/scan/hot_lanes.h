// The wide lanes for a table that is too large for them. Real text keeps to few of a table's cells, so only those are
// packed, and all others lead to an *escape* state. A tile that ends there is run again on the whole table, and teaches
// which cells to pack next. So what was learnt decides only the speed.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/scan/lane_kernel.h"

namespace shiftwork {

class HotLanes final : public LaneKernel {
 public:
  // Gives the lanes for a small table, or null if it is not small enough.
  using Maker = std::unique_ptr<LaneKernel> (*)(const ScanTable&);

  // `sample` starts in `state`.
  HotLanes(const ScanTable& table, Maker make, std::span<const uint8_t> sample, uint32_t state);

  // Must hold before a scan. It packs anew where many tiles escape, and is false for good once that does not help.
  bool pay();

  size_t lanes() const override { return packed_->lanes(); }
  size_t tile() const override { return packed_->tile(); }
  void run(const uint8_t* text, uint8_t* marks, size_t stride, uint32_t* states) const override;

 private:
  uint32_t learn(std::span<const uint8_t> text, uint8_t* marks, uint32_t state) const;
  void pack();
  std::vector<uint32_t> busiest_states(uint32_t least_uses) const;
  std::vector<uint32_t> hot_row(uint32_t state, std::span<const uint8_t> hot_of, uint32_t least_uses) const;

  const ScanTable& table_;
  Maker make_;
  std::unique_ptr<LaneKernel> packed_;
  std::vector<uint8_t> hot_of_;     // per state: its number in the packed table, where 0 is the escape
  std::vector<uint32_t> state_of_;  // and back
  uint32_t packings_ = 0, poor_packings_ = 0;
  mutable std::vector<uint32_t> uses_;      // per cell
  mutable size_t tiles_ = 0, escapes_ = 0;  // since the last packing
};

}  // namespace shiftwork
