#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "engine/tables/scan_table.h"

namespace shiftwork {

// A scan table turned on its side: the byte picks a column ahead of time, and only the cell waits for the state.
class ColumnTable {
 public:
  using Unit = uint8_t;

  explicit ColumnTable(const ScanTable& table) : cells_(table.cells.size()) {
    size_t states = table.state_count(), classes = table.class_count;
    for (size_t state = 0; state < states; ++state) {
      for (size_t c = 0; c < classes; ++c) cells_[c * states + state] = table.cells[state * classes + c];
    }
    for (size_t byte = 0; byte < 256; ++byte) columns_[byte] = cells_.data() + table.class_of[byte] * states;
  }
  // A copy would point into the original.
  ColumnTable(ColumnTable&&) = default;

  uint32_t cell(size_t state, uint8_t byte) const { return columns_[byte][state]; }
  auto stepper() const {
    return [this](size_t state, Unit byte) { return cell(state, byte); };
  }

 private:
  std::array<const uint32_t*, 256> columns_;
  std::vector<uint32_t> cells_;
};

}  // namespace shiftwork
