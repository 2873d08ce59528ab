// A scan table that takes two bytes in one step.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/tables/scan_table.h"

namespace shiftwork {

// Pairs of bytes that every state treats alike share a column.
struct PairTable {
  using Unit = uint16_t;

  std::vector<uint16_t> column_of;  // per pair, as it lies in memory: where its cells start
  std::vector<uint32_t> cells;      // target << 16 | both marks, as they lie in memory

  auto stepper() const {
    return [column_of = column_of.data(), cells = cells.data()](size_t state, Unit pair) {
      return cells[column_of[pair] + state];
    };
  }
};

// Nothing if the table would be too large to stay in the cache.
std::optional<PairTable> make_pair_table(const ScanTable& table);

}  // namespace shiftwork
