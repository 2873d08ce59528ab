#include "engine/scan/leaping_lanes.h"

#if defined(__x86_64__)

#include <algorithm>
#include <cstring>

#include "engine/base/invariant.h"
#include "engine/scan/avx2_places.h"

namespace shiftwork {
namespace {

using NibbleSet = LeapingLanes::NibbleSet;
using Turn = LeapingLanes::Turn;

// On an access log, 12 lanes take a sixth longer than 8 (Zen 3).
constexpr size_t kLeapers = 8, kLongestLeap = 32, kTurnBytes = sizeof(Turn::marks), kLongestBurst = 32;
constexpr size_t kLongestLane = 40'000;
// Lanes lie an odd number of cache lines apart.
constexpr size_t kTurnsPerLane = ((kLongestLane / kTurnBytes + 2 * kLongestBurst) / 8 | 1) * 8;
static_assert(kLongestLane + kLongestBurst * (kLongestLeap + kTurnBytes) <= UINT16_MAX);

// Each bit stands for one pattern of low nibbles. Bytes that would need a ninth are left out, which only costs steps.
NibbleSet keeping_bytes(const ScanTable& table, uint32_t state) {
  NibbleSet set;
  std::span row(&table.cells[size_t{state} * table.class_count], table.class_count);
  if (std::ranges::find(row, state << 8) == row.end()) return set;
  std::vector<uint16_t> patterns;
  for (unsigned high = 0; high < 16; ++high) {
    uint16_t pattern = 0;
    for (unsigned low = 0; low < 16; ++low) pattern |= (table.cell(state, high << 4 | low) == state << 8) << low;
    size_t bit = std::find(patterns.begin(), patterns.end(), pattern) - patterns.begin();
    if (pattern == 0 || bit == 8) continue;
    if (bit == patterns.size()) patterns.push_back(pattern);
    set.high[high] = 1 << bit;
    for (unsigned low = 0; low < 16; ++low) set.low[low] |= (pattern >> low & 1) << bit;
  }
  return set;
}

SHIFTWORK_AVX2 __attribute__((always_inline)) inline size_t run_length(const uint8_t* text, const NibbleSet& set) {
  const __m256i nibble = _mm256_set1_epi8(0x0F);
  __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(text));
  __m256i low = _mm256_broadcastsi128_si256(_mm_load_si128(reinterpret_cast<const __m128i*>(set.low)));
  __m256i high = _mm256_broadcastsi128_si256(_mm_load_si128(reinterpret_cast<const __m128i*>(set.high)));
  __m256i shared = _mm256_and_si256(_mm256_shuffle_epi8(low, _mm256_and_si256(bytes, nibble)),
                                    _mm256_shuffle_epi8(high, _mm256_and_si256(_mm256_srli_epi16(bytes, 4), nibble)));
  return _tzcnt_u32(_mm256_movemask_epi8(_mm256_cmpeq_epi8(shared, _mm256_setzero_si256())));
}

// Each lane goes on from the record at `turn`, and writes `count` more.
template <class Table>
SHIFTWORK_AVX2 __attribute__((noinline)) void take_turns(const Table& table, const NibbleSet* keeping,
                                                         const uint8_t* const* starts, Turn* turn, size_t count) {
  using Unit = typename Table::Unit;
  auto step = table.stepper();
  for (const Turn* last = turn + count; turn != last; ++turn) {
    // All leaps before any step, or the processor's queues fill with the waiting steps of a few lanes.
    size_t stops[kLeapers];
#pragma GCC unroll 16
    for (size_t lane = 0; lane < kLeapers; ++lane) {
      const Turn& before = turn[lane * kTurnsPerLane];
      stops[lane] = before.end + run_length(starts[lane] + before.end, keeping[before.state]);
    }
#pragma GCC unroll 16
    for (size_t lane = 0; lane < kLeapers; ++lane) {
      Turn& next = turn[lane * kTurnsPerLane + 1];
      const uint8_t* text = starts[lane] + stops[lane];
      size_t state = turn[lane * kTurnsPerLane].state;
      next.end = static_cast<uint16_t>(stops[lane] + kTurnBytes);
#pragma GCC unroll 4
      for (size_t i = 0; i < kTurnBytes; i += sizeof(Unit)) {
        Unit unit;
        std::memcpy(&unit, text + i, sizeof unit);
        uint32_t cell = step(state, unit);
        unit = static_cast<Unit>(cell);
        std::memcpy(next.marks + i, &unit, sizeof unit);
        state = cell >> 8 * sizeof(Unit);
      }
      next.state = static_cast<uint16_t>(state);
    }
  }
}

// Lists the marks of four turns at a time; turns without marks must follow the last. Among dense marks, storing all
// sixteen positions costs less than guessing whether eight will do.
template <bool kDense>
SHIFTWORK_AVX2 void list_turns(std::span<const Turn> turns, size_t lane_start, MarkList& marks) {
  const __m256i base = _mm256_set1_epi32(static_cast<int>(lane_start - kTurnBytes));
  auto [numbers, positions, count] = marks;
  for (size_t i = 0; i < turns.size(); i += 4) {
    const __m256i four = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(&turns[i]));
    const __m256i ends = _mm256_add_epi32(_mm256_srli_epi32(four, 16), base);
    const __m128i sixteen = _mm256_castsi256_si128(_mm256_permute4x64_epi64(_mm256_shuffle_epi32(four, 0x08), 0x08));
    const uint32_t bits = _mm_movemask_epi8(_mm_cmpeq_epi8(sixteen, _mm_setzero_si128())) ^ 0xFFFF;
    const size_t found = _mm_popcnt_u32(bits);
    __m128i places = places_of_sixteen(bits);
    _mm_storeu_si128(reinterpret_cast<__m128i*>(numbers + count), _mm_shuffle_epi8(sixteen, places));
#pragma GCC unroll 2
    for (size_t done = 0; done < 16; done += 8) {
      if (!kDense && done != 0 && found <= 8) break;
      const __m256i place = _mm256_cvtepu8_epi32(done == 0 ? places : _mm_srli_si128(places, 8));
      const __m256i word = _mm256_or_si256(_mm256_srli_epi32(place, 1), _mm256_set1_epi32(1));
      _mm256_storeu_si256(
          reinterpret_cast<__m256i*>(positions + count + done),
          _mm256_add_epi32(_mm256_permutevar8x32_epi32(ends, word), _mm256_and_si256(place, _mm256_set1_epi32(3))));
    }
    count += found;
  }
  marks.count = count;
}

}  // namespace

bool LeapingLanes::pay(const StepTable& steps, const ScanTable& table, std::span<const uint8_t> sample,
                       uint32_t state) {
  // A turn takes 4.7 ns with pairs and 6 ns without; stepping takes 0.52 and 0.9 ns a byte (Zen 3).
  const size_t least_bytes_per_turn = std::holds_alternative<PairTable>(steps) ? 9 : 7;
  size_t turns = 0;
  for (size_t at = 0; at + kLongestLeap + kTurnBytes <= sample.size(); ++turns) {
    for (size_t last = at + kLongestLeap; at < last && table.cell(state, sample[at]) == state << 8;) ++at;
    for (size_t last = at + kTurnBytes; at < last; ++at) state = table.cell(state, sample[at]) >> 8;
  }
  return turns * least_bytes_per_turn < sample.size() && table.state_count() <= UINT16_MAX;
}

LeapingLanes::LeapingLanes(const StepTable& steps, const ScanTable& table, std::pmr::memory_resource* memory)
    : steps_(steps), table_(table), turns_(memory) {
  for (uint32_t state = 0; state < table.state_count(); ++state) keeping_.push_back(keeping_bytes(table, state));
  turns_.reserve(kLeapers * kTurnsPerLane);
}

void LeapingLanes::scan(std::span<const uint8_t> text, uint32_t state, MarkList& marks) {
  const size_t pieces = text.size() / (kLeapers * kLongestLane) + 1;
  for (size_t piece = 0; piece < pieces; ++piece) {
    state = scan_piece(text.data(), text.size() * piece / pieces, text.size() * (piece + 1) / pieces, state, marks);
  }
}

uint32_t LeapingLanes::step_through(const uint8_t* text, size_t begin, size_t end, uint32_t state,
                                    MarkList& marks) const {
  const uint32_t* cells = table_.cells.data();
  const uint8_t* class_of = table_.class_of.data();
  auto [numbers, positions, count] = marks;
  for (size_t width = table_.class_count; begin < end; ++begin) {
    uint32_t cell = cells[state * width + class_of[text[begin]]];
    numbers[count] = static_cast<uint8_t>(cell);
    positions[count] = static_cast<uint32_t>(begin);
    count += static_cast<uint8_t>(cell) != kNoMark;
    state = cell >> 8;
  }
  marks.count = count;
  return state;
}

uint32_t LeapingLanes::scan_piece(const uint8_t* text, size_t begin, size_t end, uint32_t state, MarkList& marks) {
  const size_t length = (end - begin) / kLeapers;
  SHIFTWORK_ASSERT(length <= kLongestLane);
  Turn* const turns = turns_.data();
  const uint8_t* starts[kLeapers];
  size_t taken[kLeapers] = {};  // the turns that each finished lane took
  for (size_t lane = 0; lane < kLeapers; ++lane) {
    starts[lane] = text + begin + lane * length;
    turns[lane * kTurnsPerLane] = {{}, static_cast<uint16_t>(lane == 0 ? state : table_.guess), 0};
  }
  // Short lanes are looked at more often, so that they overshoot less.
  const size_t burst = std::clamp<size_t>(length / 64, 4, kLongestBurst);
  Turn last[kLeapers];
  for (size_t turn = 0, finished = 0; finished < kLeapers;) {
    std::visit([&](const auto& steps) { take_turns(steps, keeping_.data(), starts, turns + turn, burst); }, steps_);
    turn += burst;
    for (size_t lane = 0; lane < kLeapers; ++lane) {
      Turn& now = turns[lane * kTurnsPerLane + turn];
      if (taken[lane] == 0 && now.end >= length) taken[lane] = turn, last[lane] = now, ++finished;
      // A finished lane idles at its start.
      if (taken[lane] != 0) now.end = 0;
    }
  }

  size_t at = begin;
  for (size_t lane = 0; lane < kLeapers; ++lane) {
    const size_t start = begin + lane * length;
    Turn *turn = turns + lane * kTurnsPerLane, *final = turn + taken[lane];
    *final = last[lane];
    while (start + final->end > end) --final;
    for (; turn <= final; ++turn) {
      if (start + turn->end < at) continue;
      state = step_through(text, at, start + turn->end, state, marks);
      at = start + turn->end;
      if (state == turn->state) break;
    }
    if (turn >= final) continue;
    std::fill_n(final + 1, 3, Turn{});
    const size_t known = marks.count;
    (is_dense_ ? list_turns<true> : list_turns<false>)({turn + 1, final + 1}, start, marks);
    is_dense_ = 4 * (marks.count - known) > 5 * static_cast<size_t>(final - turn);
    at = start + final->end;
    state = final->state;
  }
  return step_through(text, at, end, state, marks);
}

}  // namespace shiftwork

#endif
