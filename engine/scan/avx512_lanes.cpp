// 64 lanes in one register: a byte of text and a state for each. Two registers take turns, since a step's
// latency is about twice the time that its instructions take.
#if defined(__x86_64__)

#include <immintrin.h>

#include <utility>

#include "engine/scan/comb_table.h"
#include "engine/scan/lane_kernel.h"

#define SHIFTWORK_WIDE __attribute__((target("avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,popcnt")))
#define SHIFTWORK_WIDE_INLINE SHIFTWORK_WIDE __attribute__((always_inline)) inline

// GCC 12 takes the deliberately undefined registers inside its own intrinsics for a fault.
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif

namespace shiftwork {
namespace {

constexpr size_t kMaxPages = 12, kMaxSmallPages = 7;

struct WideCells {
  __m512i low, high;

  SHIFTWORK_WIDE_INLINE void load(const uint8_t* cells) {
    low = _mm512_load_si512(cells);
    high = _mm512_load_si512(cells + 64);
  }
  SHIFTWORK_WIDE_INLINE __m512i at(__m512i index) const { return _mm512_permutex2var_epi8(low, index, high); }
};

// A comb table in as many registers as there are.
template <size_t kPages>
struct WideTable {
  WideCells class_of_low, class_of_high, default_target, default_mark, owner[kPages], target[kPages], mark[kPages];

  SHIFTWORK_WIDE_INLINE explicit WideTable(const CombTable& comb) {
    class_of_low.load(comb.class_of);
    class_of_high.load(comb.class_of + 128);
    default_target.load(comb.default_target);
    default_mark.load(comb.default_mark);
#pragma GCC unroll 12
    for (size_t page = 0; page < kPages; ++page) {
      owner[page].load(comb.pages[page].owner);
      target[page].load(comb.pages[page].target);
      mark[page].load(comb.pages[page].mark);
    }
  }

  // Returns the marks.
  SHIFTWORK_WIDE_INLINE __m512i step(__m512i& state, __m512i bytes) const {
    __m512i classes =
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), class_of_low.at(bytes), class_of_high.at(bytes));
    __m512i cell = _mm512_add_epi8(state, classes), marks = default_mark.at(state);
    state = default_target.at(state);
#pragma GCC unroll 12
    for (size_t page = 0; page < kPages; ++page) {
      __mmask64 here = _mm512_cmpeq_epi8_mask(owner[page].at(cell), classes);
      state = _mm512_mask_blend_epi8(here, state, target[page].at(cell));
      marks = _mm512_mask_blend_epi8(here, marks, mark[page].at(cell));
    }
    return marks;
  }
};

// Four 16 x 16 transpositions side by side.
SHIFTWORK_WIDE_INLINE void transpose(__m512i* rows) {
#pragma GCC unroll 4
  for (int round = 0; round < 4; ++round) {
    __m512i mixed[16];
#pragma GCC unroll 8
    for (int i = 0; i < 8; ++i) {
      mixed[2 * i] = _mm512_unpacklo_epi8(rows[i], rows[i + 8]);
      mixed[2 * i + 1] = _mm512_unpackhi_epi8(rows[i], rows[i + 8]);
    }
#pragma GCC unroll 16
    for (int i = 0; i < 16; ++i) rows[i] = mixed[i];
  }
}

// Exchanges the 16-byte quarters of four registers as the cells of a 4 x 4 matrix.
SHIFTWORK_WIDE_INLINE void transpose_quarters(__m512i& a, __m512i& b, __m512i& c, __m512i& d) {
  __m512i low_ab = _mm512_shuffle_i32x4(a, b, 0x44), high_ab = _mm512_shuffle_i32x4(a, b, 0xEE);
  __m512i low_cd = _mm512_shuffle_i32x4(c, d, 0x44), high_cd = _mm512_shuffle_i32x4(c, d, 0xEE);
  a = _mm512_shuffle_i32x4(low_ab, low_cd, 0x88);
  b = _mm512_shuffle_i32x4(low_ab, low_cd, 0xDD);
  c = _mm512_shuffle_i32x4(high_ab, high_cd, 0x88);
  d = _mm512_shuffle_i32x4(high_ab, high_cd, 0xDD);
}

// A tile of 64 lanes, with a register for each step.
struct WideTile {
  __m512i rows[64];

  SHIFTWORK_WIDE_INLINE void load(const uint8_t* text, size_t stride) {
    for (size_t i = 0; i < 16; ++i) {
      __m512i a = _mm512_loadu_si512(text + i * stride), b = _mm512_loadu_si512(text + (i + 16) * stride);
      __m512i c = _mm512_loadu_si512(text + (i + 32) * stride), d = _mm512_loadu_si512(text + (i + 48) * stride);
      transpose_quarters(a, b, c, d);
      rows[i] = a, rows[i + 16] = b, rows[i + 32] = c, rows[i + 48] = d;
    }
    for (size_t quarter = 0; quarter < 64; quarter += 16) transpose(rows + quarter);
  }
  SHIFTWORK_WIDE_INLINE void store(uint8_t* marks, size_t stride) {
    for (size_t quarter = 0; quarter < 64; quarter += 16) transpose(rows + quarter);
    for (size_t i = 0; i < 16; ++i) {
      __m512i a = rows[i], b = rows[i + 16], c = rows[i + 32], d = rows[i + 48];
      transpose_quarters(a, b, c, d);
      _mm512_storeu_si512(marks + i * stride, a);
      _mm512_storeu_si512(marks + (i + 16) * stride, b);
      _mm512_storeu_si512(marks + (i + 32) * stride, c);
      _mm512_storeu_si512(marks + (i + 48) * stride, d);
    }
  }
};

template <size_t kPages>
class WideLanes final : public LaneKernel {
 public:
  explicit WideLanes(CombTable comb) : comb_(std::move(comb)) {}
  size_t lanes() const override { return kMaxScanLanes; }
  size_t tile() const override { return 64; }

  SHIFTWORK_WIDE void run(const uint8_t* text, uint8_t* marks, size_t stride, uint32_t* states) const override {
    WideTile low, high;
    low.load(text, stride);
    high.load(text + 64 * stride, stride);
    alignas(64) uint8_t narrow[kMaxScanLanes];
    for (size_t lane = 0; lane < kMaxScanLanes; ++lane) narrow[lane] = static_cast<uint8_t>(states[lane]);
    __m512i low_state = _mm512_load_si512(narrow), high_state = _mm512_load_si512(narrow + 64);
    const WideTable<kPages> table(comb_);
    for (size_t i = 0; i < 64; ++i) {
      for (size_t lane : {i, i + 64}) {
        _mm_prefetch(text + lane * stride + 64, _MM_HINT_T0);
        _mm_prefetch(marks + lane * stride, _MM_HINT_T0);
      }
      low.rows[i] = table.step(low_state, low.rows[i]);
      high.rows[i] = table.step(high_state, high.rows[i]);
    }
    _mm512_store_si512(narrow, low_state);
    _mm512_store_si512(narrow + 64, high_state);
    for (size_t lane = 0; lane < kMaxScanLanes; ++lane) states[lane] = narrow[lane];
    low.store(marks, stride);
    high.store(marks + 64 * stride, stride);
  }

 private:
  CombTable comb_;
};

template <size_t kPages = 1>
std::unique_ptr<LaneKernel> make_wide_lanes(CombTable comb) {
  if constexpr (kPages < kMaxPages) {
    if (comb.pages.size() > kPages) return make_wide_lanes<kPages + 1>(std::move(comb));
  }
  return std::make_unique<WideLanes<kPages>>(std::move(comb));
}

SHIFTWORK_WIDE size_t collect_by_compression(const MarkedText& text, uint8_t* numbers, uint32_t* positions) {
  alignas(64) uint8_t ascending[64];
  for (uint8_t i = 0; i < 64; ++i) ascending[i] = i;
  const __m512i offsets = _mm512_load_si512(ascending);
  const auto [marks, size, first_position] = text;
  __m512i base = _mm512_set1_epi32(static_cast<int>(first_position));
  size_t count = 0;
  for (size_t at = 0; at < size; at += 64, base = _mm512_add_epi32(base, _mm512_set1_epi32(64))) {
    __m512i bytes = _mm512_loadu_si512(marks + at);
    __mmask64 marked = _mm512_test_epi8_mask(bytes, bytes);
    size_t found = _mm_popcnt_u64(marked);
    // On Zen, the zeroing form of a compression waits for its destination register.
    _mm512_storeu_si512(numbers + count, _mm512_mask_compress_epi8(bytes, marked, bytes));
    __m512i places = _mm512_mask_compress_epi8(bytes, marked, offsets);
    auto* out = reinterpret_cast<__m512i*>(positions + count);
    _mm512_storeu_si512(out, _mm512_add_epi32(base, _mm512_cvtepu8_epi32(_mm512_castsi512_si128(places))));
    _mm512_storeu_si512(out + 1, _mm512_add_epi32(base, _mm512_cvtepu8_epi32(_mm512_extracti32x4_epi32(places, 1))));
    if (found > 32) {
      _mm512_storeu_si512(out + 2, _mm512_add_epi32(base, _mm512_cvtepu8_epi32(_mm512_extracti32x4_epi32(places, 2))));
      _mm512_storeu_si512(out + 3, _mm512_add_epi32(base, _mm512_cvtepu8_epi32(_mm512_extracti32x4_epi32(places, 3))));
    }
    count += found;
  }
  return count;
}

}  // namespace

std::unique_ptr<LaneKernel> make_avx512_lanes(const ScanTable& table) {
  std::optional<CombTable> comb = pack_comb_table(table, kMaxPages);
  return comb ? make_wide_lanes(std::move(*comb)) : nullptr;
}

std::unique_ptr<LaneKernel> make_small_avx512_lanes(const ScanTable& table) {
  std::optional<CombTable> comb = pack_comb_table(table, kMaxSmallPages);
  return comb ? make_wide_lanes(std::move(*comb)) : nullptr;
}

size_t collect_marks_avx512(const MarkedText& text, uint8_t* numbers, uint32_t* positions) {
  return collect_by_compression(text, numbers, positions);
}

}  // namespace shiftwork

#endif
