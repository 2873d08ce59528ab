#include "engine/brackets/mark_lanes.h"

#include <algorithm>
#include <cstring>

#include "engine/scan/byte_vector.h"

namespace shiftwork {
namespace {

constexpr uint8_t kStopCode = MarkCode::kStop | MarkCode::kUnusual;

// How many of the marks are among `wanted`.
int64_t count_among(const uint8_t* marks, size_t size, std::span<const uint8_t> wanted) {
  size_t count = 0;
  for (uint8_t mark : wanted) count += count_byte(reinterpret_cast<const char*>(marks), size, mark);
  return static_cast<int64_t>(count);
}

}  // namespace

void MarkLanes::check(const uint8_t* marks, std::span<const uint32_t> starts, uint8_t* codes,
                      std::vector<uint32_t>& doubtful) {
  for (uint32_t lane = 0, at = 0; lane < kLanes; ++lane) {
    uint32_t end = *std::ranges::lower_bound(starts, uint64_t{starts.back()} * (lane + 1) / kLanes);
    start(lane, {at, end}, table_.start_row());
    at = end;
  }
  run(marks, codes, [&](size_t lane, uint32_t at) {
    auto next = std::ranges::upper_bound(starts, at);
    doubtful.push_back(static_cast<uint32_t>(next - starts.begin() - 1));
    start(lane, {*next, stretches_[lane].end}, table_.start_row());
  });
}

// A lane starts where a record seems to, and in the first record's state. The lane before it shows whether one does.
void MarkLanes::follow(const uint8_t* marks, uint32_t count, uint32_t state, uint8_t* codes) {
  const uint16_t row = table_.row(state);
  std::array<uint32_t, kLanes + 1> cuts{};
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
    cuts[lane + 1] = next_cut(marks, cuts[lane], static_cast<uint32_t>(uint64_t{count} * (lane + 1) / kLanes), count);
    start(lane, {cuts[lane], cuts[lane + 1]}, row);
  }
  uint32_t end = count;
  run(marks, codes, [&](size_t lane, uint32_t at) {
    end = std::min(end, at);
    for (; lane < kLanes; ++lane) start(lane, {}, row);
  });
  for (uint32_t lane = 0; cuts[lane + 1] < end; ++lane) {
    if (table_.cell(*tops_[lane], marks[0]) != table_.cell(row, marks[0])) end = cuts[lane + 1];
  }
  codes[end] = kStopCode;
}

// The first mark from `wanted` on that is like the one at `from`, and as deep in brackets. Else `limit`.
uint32_t MarkLanes::next_cut(const uint8_t* marks, uint32_t from, uint32_t wanted, uint32_t limit) const {
  if (wanted <= from || wanted == limit) return std::max(from, wanted);
  std::span<const uint8_t> opening = table_.opening_marks(), closing = table_.closing_marks();
  int64_t depth = count_among(marks + from, wanted - from, opening) - count_among(marks + from, wanted - from, closing);
  for (; wanted < limit && depth >= 0; ++wanted) {
    if (depth == 0 && marks[wanted] == marks[from]) return wanted;
    depth += table_.nesting_of(marks[wanted]);
  }
  return limit;
}

void MarkLanes::start(size_t lane, Stretch stretch, uint16_t row) {
  stretches_[lane] = stretch;
  *(tops_[lane] = base(lane)) = row;
}

// Nothing leads out of the error state, so it is looked for once a tile. stopped(lane, mark) must start the lane anew.
template <class Stopped>
void MarkLanes::run(const uint8_t* marks, uint8_t* codes, Stopped stopped) {
  flags_seen_ = 0;
  for (;;) {
    size_t rounds = 0;
    for (Stretch stretch : stretches_) rounds = std::max(rounds, std::min<size_t>(stretch.end - stretch.at, kTile));
    if (rounds == 0) return;
    for (size_t lane = 0; lane < kLanes; ++lane) fill_tile(lane, marks, rounds);
    run_tiles(rounds);
    for (size_t lane = 0; lane < kLanes; ++lane) {
      Stretch& stretch = stretches_[lane];
      const auto count = static_cast<uint32_t>(std::min<size_t>(stretch.end - stretch.at, rounds));
      if (count == 0) continue;
      if (*tops_[lane] != 0 && static_cast<size_t>(tops_[lane] - base(lane)) < kDeepest - kTile) {
        empty_tile(lane, codes + stretch.at, count);
        stretch.at += count;
        continue;
      }
      // The codes may replace the marks, and those after the stop are read again.
      const uint8_t* tile = tiles_[lane].data();
      const auto stop = static_cast<uint32_t>(std::find(tile, tile + count - 1, kStopCode) - tile);
      empty_tile(lane, codes + stretch.at, stop + 1);
      stopped(lane, stretch.at + stop);
    }
  }
}

void MarkLanes::fill_tile(size_t lane, const uint8_t* marks, size_t rounds) {
  const size_t count = std::min<size_t>(stretches_[lane].end - stretches_[lane].at, rounds);
  const uint8_t *from = marks + stretches_[lane].at, shift = table_.shift();
  uint8_t* tile = tiles_[lane].data();
  for (size_t i = 0; i < count; i += sizeof(ByteVector)) {
    ByteVector columns = load_bytes(from + i) + shift;
    std::memcpy(tile + i, &columns, sizeof columns);
  }
  if (count < rounds) std::memset(tile + count, table_.idle_column(), rounds - count);
}

[[gnu::noinline]] void MarkLanes::run_tiles(size_t rounds) {
  static_assert(sizeof(MarkTable::Cell) == sizeof(uint64_t) && std::endian::native == std::endian::little);
  const MarkTable::Cell* cells = table_.cells();
  std::array<uint16_t*, kLanes> tops = tops_;
  for (size_t i = 0; i < rounds; ++i) {
#pragma GCC unroll 8
    for (size_t lane = 0; lane < kLanes; ++lane) {
      uint8_t& byte = tiles_[lane][i];
      const auto cell = std::bit_cast<uint64_t>(cells[size_t{*tops[lane]} + byte]);
      const auto rows = static_cast<uint32_t>(cell);
      std::memcpy(tops[lane], &rows, sizeof rows);
      byte = static_cast<uint8_t>(cell >> 32);
      tops[lane] += static_cast<int64_t>(cell) >> 48;
    }
  }
  tops_ = tops;
}

void MarkLanes::empty_tile(size_t lane, uint8_t* codes, size_t count) {
  const uint8_t* tile = tiles_[lane].data();
  uint8_t flags = 0;
  for (size_t i = 0; i < count; ++i) flags |= tile[i];
  flags_seen_ |= flags;
  std::memcpy(codes, tile, count);
}

}  // namespace shiftwork
