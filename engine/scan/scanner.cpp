// Lanes start at equal distances, wherever that falls, in a guessed state. A DFA soon forgets where it started,
// so each lane is then run again from its neighbour's last state, but only until it meets its own first run.
#include "engine/scan/scanner.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace shiftwork {
namespace {

constexpr size_t kLine = 64, kSpare = 3 * kLine;
// Shorter text is quicker byte by byte.
constexpr size_t kShortestForLanes = 640, kShortestForWideLanes = 8 << 10;

}  // namespace

Scanner::Scanner(const ScanTable& table, Kernel kernel, std::pmr::memory_resource* memory)
    : table_(table), kernel_(kernel), memory_(memory), marked_(memory), numbers_(memory), positions_(memory) {
#if defined(__x86_64__)
  if (kernel == Kernel::kAvx2) collect_ = collect_marks_avx2;
  if (kernel == Kernel::kAvx512) collect_ = collect_marks_avx512;
#endif
}

Marks Scanner::scan(const char* text, size_t size, uint32_t state) {
  const std::span bytes(reinterpret_cast<const uint8_t*>(text), size);
  if (size >= kShortestForLanes) choose_lanes(bytes, state);
  uint8_t* numbers = numbers_.reserve(size + kSpare);
  uint32_t* positions = positions_.reserve(size + kSpare);
  size_t count = 1;
  const bool is_hot = has_hot_lanes(bytes, state);
  running_ = is_hot ? &*hot_ : lanes_.get();
  if (is_hot || !leaps_ || size < kShortestForLanes) {
    count += scan_by_steps(text, size, state);
  } else {
#if defined(__x86_64__)
    MarkList marks{numbers, positions, count};
    leaping_->scan(bytes, state, marks);
    count = marks.count;
#endif
  }
  numbers[0] = kNoMark;
  positions[0] = 0;
  std::memset(numbers + count, kErrorEndMark, 64);
  positions[count] = static_cast<uint32_t>(size);
  return {numbers, positions, static_cast<uint32_t>(count)};
}

// Leaping pays where the text has long runs, which only a sample of it can tell. The wide lanes run wherever they can.
void Scanner::choose_lanes(std::span<const uint8_t> text, [[maybe_unused]] uint32_t state) {
  constexpr size_t kLongestSample = 8 << 10, kBytesPerSampled = 512;
  if (text.size() < bytes_until_choice_) {
    bytes_until_choice_ -= text.size();
    return;
  }
  std::span<const uint8_t> sample = text.first(std::min(text.size(), kLongestSample));
  bytes_until_choice_ = kBytesPerSampled * sample.size();
#if defined(__x86_64__)
  if (!lanes_ && kernel_ == Kernel::kAvx512) lanes_ = make_avx512_lanes(table_);
#endif
  if (!lanes_) lanes_ = make_portable_lanes(steps_.emplace(make_step_table(table_)));
#if defined(__x86_64__)
  leaps_ = steps_ && kernel_ != Kernel::kPortable && LeapingLanes::pay(*steps_, table_, sample, state);
  if (leaps_ && !leaping_) leaping_.emplace(*steps_, table_, memory_);
#endif
}

bool Scanner::has_hot_lanes([[maybe_unused]] std::span<const uint8_t> text, [[maybe_unused]] uint32_t state) {
#if defined(__x86_64__)
  // A short input would not repay learning and packing.
  constexpr size_t kBytesBeforeHotLanes = 2 << 20, kSample = 32 << 10;
  bytes_scanned_ += text.size();
  if (kernel_ != Kernel::kAvx512 || !steps_ || text.size() < kSample || bytes_scanned_ < kBytesBeforeHotLanes)
    return false;
  if (!hot_) hot_.emplace(table_, make_small_avx512_lanes, text.first(kSample), state);
  return hot_->pay();
#else
  return false;
#endif
}

// Gives every byte a mark or kNoMark, and then lists the marks from entry 1 on. Returns their number.
size_t Scanner::scan_by_steps(const char* text, size_t size, uint32_t state) {
  // Marks lie in their cache lines as the text does in its own, and lanes start at the edge of one.
  bool in_lanes = running_ != nullptr && size >= (steps_ ? kShortestForLanes : kShortestForWideLanes);
  size_t skew = reinterpret_cast<uintptr_t>(text) % kLine, head = in_lanes ? kLine - skew : size;
  uint8_t* first_line = marked_.reserve(size + kOvershoot + kSpare);
  std::memset(first_line, kNoMark, kLine);
  text_ = reinterpret_cast<const uint8_t*>(text);
  marks_ = first_line + skew;
  state = run_bytewise(table_, text_, marks_, 0, head, state);
  text_ += head;
  marks_ += head;
  if (head < size) run_lanes(size - head, state);
  std::memset(first_line + skew + size, kNoMark, kLine);
  MarkedText marked{first_line, (skew + size + kLine - 1) / kLine * kLine, static_cast<uint32_t>(-skew)};
  return collect_(marked, numbers_.data() + 1, positions_.data() + 1);
}

void Scanner::run_lanes(size_t size, uint32_t state) {
  size_t lanes = running_->lanes(), tile = running_->tile();
  // An odd number of tiles spreads the lanes over the cache's sets.
  size_t tiles = (size + lanes * tile - 1) / (lanes * tile) | 1, stride = tiles * tile;
  exits_.resize(tiles * lanes);

  uint32_t states[kMaxScanLanes], starts[kMaxScanLanes];
  std::fill_n(states, lanes, table_.guess);
  states[0] = state;
  for (size_t i = 0; i < tiles; ++i) {
    running_->run(text_ + i * tile, marks_ + i * tile, stride, states);
    std::copy_n(states, lanes, exits(i));
  }

  starts[0] = state;
  std::copy_n(states, lanes - 1, starts + 1);
  size_t used_lanes = (size + stride - 1) / stride;
  std::fill(starts + used_lanes, starts + lanes, table_.guess);
  std::copy_n(starts, lanes, states);
  size_t rerun = rerun_lane_starts(tiles, stride, states);
  for (size_t lane = 1; lane < used_lanes; ++lane) {
    uint32_t true_start = exits(tiles - 1)[lane - 1];
    if (true_start != starts[lane]) repair_lane(lane, 0, tiles, stride, true_start);
    if (states[lane] != kNone) repair_lane(lane, rerun, tiles, stride, exits(rerun - 1)[lane]);
  }
}

// Goes on while enough lanes differ from their first run to be worth a whole tile. Returns the number of tiles
// run, and leaves kNone as the state of each lane that agrees by then.
size_t Scanner::rerun_lane_starts(size_t tiles, size_t stride, uint32_t* states) {
  size_t lanes = running_->lanes(), tile = running_->tile(), few = lanes == kMaxScanLanes ? 4 : 1;
  for (size_t i = 0;; ++i) {
    running_->run(text_ + i * tile, marks_ + i * tile, stride, states);
    uint32_t* earlier = exits(i);
    size_t differing = 0;
    for (size_t lane = 0; lane < lanes; ++lane) differing += states[lane] != earlier[lane];
    if (differing > few && i + 1 < tiles) {
      std::copy_n(states, lanes, earlier);
      continue;
    }
    for (size_t lane = 0; lane < lanes; ++lane) {
      if (std::exchange(earlier[lane], states[lane]) == states[lane]) states[lane] = kNone;
    }
    return i + 1;
  }
}

void Scanner::repair_lane(size_t lane, size_t tile, size_t tiles, size_t stride, uint32_t state) {
  for (size_t width = running_->tile(); tile < tiles; ++tile) {
    size_t from = lane * stride + tile * width;
    state = run_bytewise(table_, text_, marks_, from, from + width, state);
    if (std::exchange(exits(tile)[lane], state) == state) return;
  }
}

}  // namespace shiftwork
