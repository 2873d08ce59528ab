#include "engine/scan/hot_lanes.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "engine/scan/comb_table.h"

namespace shiftwork {
namespace {

constexpr uint32_t kEscape = 0;

// Bytes whose columns are equal become one class.
ScanTable with_fewest_classes(const std::vector<std::vector<uint32_t>>& rows, const ScanTable& whole) {
  std::map<std::vector<uint32_t>, uint8_t> classes;
  std::vector<uint8_t> merged;
  for (uint32_t c = 0; c < whole.class_count; ++c) {
    std::vector<uint32_t> column;
    column.reserve(rows.size());
    for (const std::vector<uint32_t>& row : rows) column.push_back(row[c]);
    merged.push_back(classes.try_emplace(std::move(column), classes.size()).first->second);
  }
  ScanTable table{.class_count = static_cast<uint32_t>(classes.size())};
  for (uint8_t c : whole.class_of) table.class_of.push_back(merged[c]);
  table.cells.resize(rows.size() * classes.size());
  for (const auto& [column, c] : classes) {
    for (size_t state = 0; state < rows.size(); ++state) table.cells[state * classes.size() + c] = column[state];
  }
  return table;
}

size_t count_of_commonest(std::vector<uint32_t> cells) {
  std::ranges::sort(cells);
  size_t most = 0;
  for (size_t i = 0; i < cells.size(); ++i) most += cells[i] == cells[i - most];
  return most;
}

}  // namespace

HotLanes::HotLanes(const ScanTable& table, Maker make, std::span<const uint8_t> sample, uint32_t state)
    : table_(table), make_(make), uses_(table.cells.size()) {
  std::vector<uint8_t> marks(sample.size());
  learn(sample, marks.data(), state);
  pack();
}

bool HotLanes::pay() {
  // Packing is slow, so it waits for ever more escapes.
  constexpr size_t kFewestEscapes = 128, kTilesPerEscape = 16;
  constexpr uint32_t kMostDoublings = 6, kPatience = 6;
  if (packed_ && escapes_ >= kFewestEscapes << std::min(packings_, kMostDoublings)) {
    poor_packings_ = escapes_ * kTilesPerEscape > tiles_ ? poor_packings_ + 1 : 0;
    tiles_ = escapes_ = 0;
    poor_packings_ < kPatience ? pack() : packed_.reset();
  }
  return packed_ != nullptr;
}

void HotLanes::run(const uint8_t* text, uint8_t* marks, size_t stride, uint32_t* states) const {
  const size_t count = lanes(), width = tile();
  uint32_t hot[kMaxScanLanes];
  for (size_t lane = 0; lane < count; ++lane) hot[lane] = hot_of_[states[lane]];
  packed_->run(text, marks, stride, hot);
  for (size_t lane = 0; lane < count; ++lane) {
    if (hot[lane] != kEscape) [[likely]] {
      states[lane] = state_of_[hot[lane]];
    } else {
      states[lane] = learn({text + lane * stride, width}, marks + lane * stride, states[lane]);
      ++escapes_;
    }
  }
  tiles_ += count;
}

uint32_t HotLanes::learn(std::span<const uint8_t> text, uint8_t* marks, uint32_t state) const {
  const uint32_t* cells = table_.cells.data();
  const uint8_t* class_of = table_.class_of.data();
  uint32_t* uses = uses_.data();
  const size_t width = table_.class_count;
  for (uint8_t byte : text) {
    const size_t at = state * width + class_of[byte];
    ++uses[at];
    *marks++ = static_cast<uint8_t>(cells[at]);
    state = cells[at] >> 8;
  }
  return state;
}

// Leaves out ever more of the rare cells until the rest fits.
void HotLanes::pack() {
  constexpr uint32_t kMostUsesLeftOut = 64;
  ++packings_;
  for (uint32_t least_uses = 1; least_uses <= kMostUsesLeftOut; least_uses *= 4) {
    std::vector<uint32_t> states = busiest_states(least_uses);
    std::vector<uint8_t> hot_of(table_.state_count(), kEscape);
    std::vector<std::vector<uint32_t>> rows(1, std::vector<uint32_t>(table_.class_count, kEscape << 8));
    for (size_t i = 0; i < states.size(); ++i) hot_of[states[i]] = static_cast<uint8_t>(i + 1);
    for (uint32_t state : states) rows.push_back(hot_row(state, hot_of, least_uses));
    std::unique_ptr<LaneKernel> packed = make_(with_fewest_classes(rows, table_));
    if (!packed) continue;
    states.insert(states.begin(), kNone);
    packed_ = std::move(packed);
    hot_of_ = std::move(hot_of);
    state_of_ = std::move(states);
    return;
  }
}

std::vector<uint32_t> HotLanes::busiest_states(uint32_t least_uses) const {
  std::vector<uint64_t> uses(table_.state_count());
  std::vector<uint32_t> states;
  for (uint32_t state = 0; state < uses.size(); ++state) {
    const uint32_t* row = &uses_[size_t{state} * table_.class_count];
    uses[state] = std::accumulate(row, row + table_.class_count, uint64_t{0});
    if (uses[state] >= least_uses) states.push_back(state);
  }
  std::ranges::stable_sort(states, std::greater(), [&](uint32_t state) { return uses[state]; });
  states.resize(std::min(states.size(), CombTable::kCells - 1));
  return states;
}

// Only the cells that differ from a row's commonest take room. An unused cell may escape, if that makes them fewer.
std::vector<uint32_t> HotLanes::hot_row(uint32_t state, std::span<const uint8_t> hot_of, uint32_t least_uses) const {
  const size_t first = size_t{state} * table_.class_count;
  std::vector<uint32_t> whole, seen;
  for (size_t at = first; at < first + table_.class_count; ++at) {
    const uint32_t target = hot_of[table_.cells[at] >> 8];
    whole.push_back(target == kEscape ? kEscape << 8 : target << 8 | static_cast<uint8_t>(table_.cells[at]));
    if (uses_[at] >= least_uses) seen.push_back(whole.back());
  }
  // A cell like one that was used will be too: the other digits, once the hour changes.
  std::vector<uint32_t> used = whole;
  std::ranges::replace_if(
      used, [&](uint32_t cell) { return std::ranges::count(seen, cell) == 0; }, kEscape << 8);
  return count_of_commonest(used) > count_of_commonest(whole) ? used : whole;
}

}  // namespace shiftwork
