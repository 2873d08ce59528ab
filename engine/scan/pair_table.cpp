#include "engine/scan/pair_table.h"

#include <algorithm>
#include <array>
#include <bit>
#include <map>

namespace shiftwork {
namespace {

constexpr size_t kMaxPairCells = 1 << 16, kMaxPairsTimesStates = 1 << 18;

uint16_t in_memory(unsigned first, unsigned second) {
  return std::bit_cast<uint16_t>(std::array{static_cast<uint8_t>(first), static_cast<uint8_t>(second)});
}

}  // namespace

std::optional<PairTable> make_pair_table(const ScanTable& table) {
  size_t states = table.state_count(), classes = table.class_count;
  if (classes * classes * states > kMaxPairsTimesStates) return std::nullopt;
  PairTable pairs;
  std::vector<uint16_t> starts;
  std::vector<uint32_t> column(states);
  std::map<std::vector<uint32_t>, uint16_t> known;
  for (size_t pair = 0; pair < classes * classes; ++pair) {
    for (size_t state = 0; state < states; ++state) {
      uint32_t first = table.cells[state * classes + pair / classes];
      uint32_t second = table.cells[(first >> 8) * classes + pair % classes];
      column[state] = second >> 8 << 16 | in_memory(first, second);
    }
    auto [entry, is_new] = known.try_emplace(column, static_cast<uint16_t>(pairs.cells.size()));
    if (is_new) pairs.cells.insert(pairs.cells.end(), column.begin(), column.end());
    if (pairs.cells.size() > kMaxPairCells) return std::nullopt;
    starts.push_back(entry->second);
  }
  pairs.column_of.resize(1 << 16);
  for (unsigned second = 0; second < 256; ++second) {
    for (unsigned first = 0; first < 256; ++first) {
      pairs.column_of[in_memory(first, second)] = starts[table.class_of[first] * classes + table.class_of[second]];
    }
  }
  return pairs;
}

}  // namespace shiftwork
