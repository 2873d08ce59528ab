// Lanes that leap: each turn passes over up to 32 bytes that keep the state and mark nothing, then takes two steps.
#if defined(__x86_64__)

#include <immintrin.h>

#include <algorithm>
#include <cstring>
#include <vector>

#include "engine/scan/avx2.h"
#include "engine/scan/lane_kernel.h"

namespace shiftwork {
namespace {

constexpr size_t kLongestLeap = 32, kStepsPerTurn = 2;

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

template <class Table>
class LeapingLanes final : public LaneKernel {
 public:
  LeapingLanes(const Table& steps, const ScanTable& table) : steps_(steps), table_(table) {
    for (uint32_t state = 0; state < table.state_count(); ++state) keeping_.push_back(keeping_bytes(table, state));
  }

  size_t lanes() const override { return kLanes; }
  size_t tile() const override { return kTile; }

  SHIFTWORK_AVX2 void run(const uint8_t* text, uint8_t* marks, size_t stride, uint32_t* states) const override {
    size_t at[kLanes], end[kLanes], state[kLanes], stops[kLanes];
#pragma GCC unroll 16
    for (size_t lane = 0; lane < kLanes; ++lane) {
      at[lane] = lane * stride;
      end[lane] = at[lane] + kTile;
      state[lane] = states[lane];
      std::memset(marks + at[lane], kNoMark, kTile);
    }
    const NibbleSet* keeping = keeping_.data();
    auto step = steps_.stepper();
    for (bool busy = true; busy;) {
      busy = false;
      // All leaps before any step, or the processor's queues fill with the waiting steps of a few lanes.
#pragma GCC unroll 16
      for (size_t lane = 0; lane < kLanes; ++lane) {
        stops[lane] = at[lane] + run_length(text + at[lane], keeping[state[lane]]);
      }
#pragma GCC unroll 16
      for (size_t lane = 0; lane < kLanes; ++lane) {
        size_t stop = stops[lane];
        if (stop + kStepsPerTurn * sizeof(Unit) > end[lane]) continue;
        for (size_t i = 0; i < kStepsPerTurn; ++i, stop += sizeof(Unit)) {
          Unit unit;
          std::memcpy(&unit, text + stop, sizeof unit);
          uint32_t cell = step(state[lane], unit);
          unit = static_cast<Unit>(cell);
          std::memcpy(marks + stop, &unit, sizeof unit);
          state[lane] = cell >> 8 * sizeof(Unit);
        }
        at[lane] = stop;
        busy = true;
      }
    }
    for (size_t lane = 0; lane < kLanes; ++lane) {
      states[lane] = run_bytewise(table_, text, marks, stops[lane], end[lane], static_cast<uint32_t>(state[lane]));
    }
  }

 private:
  using Unit = typename Table::Unit;
  static constexpr size_t kLanes = 10, kTile = 23 * 64;

  SHIFTWORK_AVX2 __attribute__((always_inline)) static inline size_t run_length(const uint8_t* text,
                                                                                const NibbleSet& set) {
    const __m256i nibble = _mm256_set1_epi8(0x0F);
    __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(text));
    __m256i low = _mm256_broadcastsi128_si256(_mm_load_si128(reinterpret_cast<const __m128i*>(set.low)));
    __m256i high = _mm256_broadcastsi128_si256(_mm_load_si128(reinterpret_cast<const __m128i*>(set.high)));
    __m256i shared = _mm256_and_si256(_mm256_shuffle_epi8(low, _mm256_and_si256(bytes, nibble)),
                                      _mm256_shuffle_epi8(high, _mm256_and_si256(_mm256_srli_epi16(bytes, 4), nibble)));
    return _tzcnt_u32(_mm256_movemask_epi8(_mm256_cmpeq_epi8(shared, _mm256_setzero_si256())));
  }

  const Table& steps_;
  const ScanTable& table_;
  std::vector<NibbleSet> keeping_;  // per state
};

}  // namespace

std::unique_ptr<LaneKernel> make_leaping_lanes(const StepTable& steps, const ScanTable& table) {
  return make_lanes_for<LeapingLanes>(steps, table);
}

bool leaping_pays(const StepTable& steps, const ScanTable& table, std::span<const uint8_t> sample, uint32_t state) {
  constexpr size_t kCostOfTurn = 6;  // in steps of the portable lanes
  size_t unit = std::holds_alternative<PairTable>(steps) ? sizeof(PairTable::Unit) : sizeof(ColumnTable::Unit);
  size_t turns = 0;
  for (size_t at = 0; at + kLongestLeap + kStepsPerTurn * unit <= sample.size(); ++turns) {
    for (size_t last = at + kLongestLeap; at < last && table.cell(state, sample[at]) == state << 8;) ++at;
    for (size_t last = at + kStepsPerTurn * unit; at < last; ++at) state = table.cell(state, sample[at]) >> 8;
  }
  return turns * kCostOfTurn * unit < sample.size();
}

}  // namespace shiftwork

#endif
