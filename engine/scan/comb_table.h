// A scan table packed for byte permutes, each of which looks up 128 cells.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/tables/scan_table.h"

namespace shiftwork {

// Most cells of a state are one and the same, its default. The others are displaced into pages, column by column:
// the cell of a state and a class is at (class + state) % 128 of the page whose `owner` there is the class.
// Classes are numbered so that this works out.
struct CombTable {
  static constexpr size_t kCells = 128, kMaxClasses = 64;

  struct alignas(64) Page {
    uint8_t owner[kCells], target[kCells], mark[kCells];
  };

  alignas(64) uint8_t class_of[256];
  alignas(64) uint8_t default_target[kCells];
  alignas(64) uint8_t default_mark[kCells];
  std::vector<Page> pages;
};

// Nothing if the table has too many states or classes, or needs more than `max_pages`.
std::optional<CombTable> pack_comb_table(const ScanTable& table, size_t max_pages);

}  // namespace shiftwork
