#include "engine/scan/comb_table.h"

#include <algorithm>
#include <bitset>
#include <cstring>
#include <numeric>

namespace shiftwork {
namespace {

using CellSet = std::bitset<CombTable::kCells>;

struct Placement {
  size_t page = 0;
  uint8_t offset = 0;
};

uint32_t commonest_cell(const ScanTable& table, uint32_t state) {
  auto begin = table.cells.begin() + state * table.class_count, end = begin + table.class_count;
  return *std::max_element(
      begin, end, [&](uint32_t a, uint32_t b) { return std::count(begin, end, a) < std::count(begin, end, b); });
}

// First fit at an offset that no other column has, adding a page where none has room.
Placement place_column(const CellSet& column, std::vector<CellSet>& taken, CellSet& offsets) {
  for (size_t page = 0;; ++page) {
    if (page == taken.size()) taken.emplace_back();
    for (size_t offset = 0; offset < CombTable::kCells; ++offset) {
      CellSet cells = column << offset | column >> (CombTable::kCells - offset);
      if (offsets[offset] || (cells & taken[page]).any()) continue;
      offsets[offset] = true;
      taken[page] |= cells;
      return {page, static_cast<uint8_t>(offset)};
    }
  }
}

}  // namespace

std::optional<CombTable> pack_comb_table(const ScanTable& table, size_t max_pages) {
  uint32_t states = table.state_count(), classes = table.class_count;
  if (states > CombTable::kCells || classes > CombTable::kMaxClasses) return std::nullopt;
  CombTable comb{};
  std::vector<CellSet> exceptions(classes);
  for (uint32_t state = 0; state < states; ++state) {
    uint32_t usual = commonest_cell(table, state);
    comb.default_target[state] = static_cast<uint8_t>(usual >> 8);
    comb.default_mark[state] = static_cast<uint8_t>(usual);
    for (uint32_t c = 0; c < classes; ++c) exceptions[c][state] = table.cells[state * classes + c] != usual;
  }

  std::vector<uint32_t> order(classes);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](uint32_t a, uint32_t b) { return exceptions[a].count() > exceptions[b].count(); });
  std::vector<CellSet> taken;
  CellSet offsets;
  std::vector<Placement> places(classes);
  for (uint32_t c : order) places[c] = place_column(exceptions[c], taken, offsets);
  if (taken.size() > max_pages) return std::nullopt;

  comb.pages.resize(taken.size());
  for (CombTable::Page& page : comb.pages) std::memset(page.owner, CombTable::kCells, CombTable::kCells);
  for (uint32_t c = 0; c < classes; ++c) {
    CombTable::Page& page = comb.pages[places[c].page];
    for (uint32_t state = 0; state < states; ++state) {
      if (!exceptions[c][state]) continue;
      size_t cell = (places[c].offset + state) % CombTable::kCells;
      page.owner[cell] = places[c].offset;
      page.target[cell] = static_cast<uint8_t>(table.cells[state * classes + c] >> 8);
      page.mark[cell] = static_cast<uint8_t>(table.cells[state * classes + c]);
    }
  }
  for (size_t byte = 0; byte < 256; ++byte) comb.class_of[byte] = places[table.class_of[byte]].offset;
  return comb;
}

}  // namespace shiftwork
