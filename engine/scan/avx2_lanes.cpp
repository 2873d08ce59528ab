// Lanes that leap: each step passes over up to 31 bytes that keep the state and mark nothing, then takes one
// transition.
#if defined(__x86_64__)

#include <immintrin.h>

#include <algorithm>
#include <cstring>
#include <vector>

#include "engine/scan/avx2.h"
#include "engine/scan/column_table.h"
#include "engine/scan/lane_kernel.h"

namespace shiftwork {
namespace {

// A byte is in the set if the entries of its two nibbles share a bit.
struct alignas(32) NibbleSet {
  uint8_t low[16] = {}, high[16] = {};
};

// Each bit stands for one pattern of low nibbles. Bytes that would need a ninth are left out, which only costs steps.
NibbleSet keeping_bytes(const ScanTable& table, uint32_t state) {
  NibbleSet set;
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

class LeapingLanes final : public LaneKernel {
 public:
  explicit LeapingLanes(const ScanTable& table) : columns_(table) {
    for (uint32_t state = 0; state < table.state_count(); ++state) keeping_.push_back(keeping_bytes(table, state));
  }

  size_t lanes() const override { return kLanes; }
  size_t tile() const override { return kTile; }

  SHIFTWORK_AVX2 void run(const uint8_t* text, uint8_t* marks, size_t stride, uint32_t* states) const override {
    size_t at[kLanes], end[kLanes], state[kLanes];
#pragma GCC unroll 16
    for (size_t lane = 0; lane < kLanes; ++lane) {
      at[lane] = lane * stride;
      end[lane] = at[lane] + kTile;
      state[lane] = states[lane];
      std::memset(marks + at[lane], kNoMark, kTile);
    }
    const NibbleSet* keeping = keeping_.data();
    for (bool busy = true; busy;) {
      busy = false;
      // All leaps before any transition, or the processor's queues fill with the waiting steps of a few lanes.
      size_t stops[kLanes];
#pragma GCC unroll 16
      for (size_t lane = 0; lane < kLanes; ++lane) {
        stops[lane] = at[lane] + run_length(text + at[lane], keeping[state[lane]]);
      }
#pragma GCC unroll 16
      for (size_t lane = 0; lane < kLanes; ++lane) {
        size_t stop = stops[lane];
        if (stop >= end[lane]) continue;
        uint32_t cell = columns_.cell(state[lane], text[stop]);
        marks[stop] = static_cast<uint8_t>(cell);
        state[lane] = cell >> 8;
        at[lane] = stop + 1;
        busy = true;
      }
    }
#pragma GCC unroll 16
    for (size_t lane = 0; lane < kLanes; ++lane) states[lane] = static_cast<uint32_t>(state[lane]);
  }

 private:
  static constexpr size_t kLanes = 10, kTile = 23 * 64;

  SHIFTWORK_AVX2 __attribute__((always_inline)) static inline size_t run_length(const uint8_t* text,
                                                                                const NibbleSet& set) {
    const __m256i nibble = _mm256_set1_epi8(0x0F);
    __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(text));
    __m256i low = _mm256_broadcastsi128_si256(_mm_load_si128(reinterpret_cast<const __m128i*>(set.low)));
    __m256i high = _mm256_broadcastsi128_si256(_mm_load_si128(reinterpret_cast<const __m128i*>(set.high)));
    __m256i shared = _mm256_and_si256(_mm256_shuffle_epi8(low, _mm256_and_si256(bytes, nibble)),
                                      _mm256_shuffle_epi8(high, _mm256_and_si256(_mm256_srli_epi16(bytes, 4), nibble)));
    return _tzcnt_u32(_mm256_movemask_epi8(_mm256_cmpeq_epi8(shared, _mm256_setzero_si256())) | 1U << 31);
  }

  ColumnTable columns_;
  std::vector<NibbleSet> keeping_;  // per state
};

}  // namespace

std::unique_ptr<LaneKernel> make_leaping_lanes(const ScanTable& table) { return std::make_unique<LeapingLanes>(table); }

}  // namespace shiftwork

#endif
