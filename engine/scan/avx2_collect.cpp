// Lists marks sixteen bytes at a time, by shuffles that tables give for each pattern of marked bytes.
#if defined(__x86_64__)

#include <algorithm>

#include "engine/scan/avx2_places.h"
#include "engine/scan/lane_kernel.h"

namespace shiftwork {
namespace {

SHIFTWORK_AVX2 inline void store_eight_positions(uint32_t* positions, __m256i base, __m128i places) {
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(positions), _mm256_add_epi32(base, _mm256_cvtepu8_epi32(places)));
}

// Among dense marks, storing all sixteen positions costs less than guessing whether eight will do.
template <bool kDense>
SHIFTWORK_AVX2 size_t collect_stretch(const MarkedText& text, uint8_t* numbers, uint32_t* positions) {
  const auto [marks, size, first_position] = text;
  __m256i base = _mm256_set1_epi32(static_cast<int>(first_position));
  size_t count = 0;
  for (size_t at = 0; at < size; at += 32) {
    __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(marks + at));
    uint32_t marked = ~_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_setzero_si256()));
#pragma GCC unroll 2
    for (size_t half = 0; half < 32; half += 16) {
      uint32_t bits = marked >> half & 0xFFFF;
      __m128i places = places_of_sixteen(bits);
      __m128i sixteen = _mm_loadu_si128(reinterpret_cast<const __m128i*>(marks + at + half));
      _mm_storeu_si128(reinterpret_cast<__m128i*>(numbers + count), _mm_shuffle_epi8(sixteen, places));
      size_t found = _mm_popcnt_u32(bits);
      store_eight_positions(positions + count, base, places);
      if (kDense || found > 8) store_eight_positions(positions + count + 8, base, _mm_srli_si128(places, 8));
      base = _mm256_add_epi32(base, _mm256_set1_epi32(16));
      count += found;
    }
  }
  return count;
}

}  // namespace

size_t collect_marks_avx2(const MarkedText& text, uint8_t* numbers, uint32_t* positions) {
  constexpr size_t kStretch = 4096, kDenseMarks = kStretch * 3 / 10;
  size_t count = 0;
  for (size_t at = 0, found = 0; at < text.size; at += kStretch) {
    MarkedText stretch{text.marks + at, std::min(kStretch, text.size - at),
                       static_cast<uint32_t>(text.first_position + at)};
    MarkCollector collect = found > kDenseMarks ? collect_stretch<true> : collect_stretch<false>;
    found = collect(stretch, numbers + count, positions + count);
    count += found;
  }
  return count;
}

}  // namespace shiftwork

#endif
