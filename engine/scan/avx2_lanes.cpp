#if defined(__x86_64__)

#include <immintrin.h>

#include "engine/scan/collect_marks.h"
#include "engine/scan/lane_kernel.h"

#define SHIFTWORK_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))

namespace shiftwork {
namespace {

SHIFTWORK_AVX2 inline uint64_t marked_bits_avx2(const uint8_t* bytes) {
  const auto* halves = reinterpret_cast<const __m256i*>(bytes);
  uint32_t low = _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_loadu_si256(halves), _mm256_setzero_si256()));
  uint32_t high = _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_loadu_si256(halves + 1), _mm256_setzero_si256()));
  return ~(uint64_t{high} << 32 | low);
}

SHIFTWORK_AVX2 size_t collect_with_avx2(const uint8_t* marks, size_t size, uint8_t* numbers, uint32_t* positions) {
  return collect_marks_by_bits(marks, size, numbers, positions, marked_bits_avx2);
}

}  // namespace

size_t collect_marks_avx2(const uint8_t* marks, size_t size, uint8_t* numbers, uint32_t* positions) {
  return collect_with_avx2(marks, size, numbers, positions);
}

}  // namespace shiftwork

#endif
