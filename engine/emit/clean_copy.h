// Copying text while checking that JSON would not escape any of it. Each copy() returns false if it met a quote,
// a backslash, a control character or a byte past ASCII, and reads and writes up to 64 bytes too many.
#pragma once

#include <cstdint>
#include <cstring>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace shiftwork {

// Sixteen bytes in whatever vectors the target has. They are signed, so that bytes past ASCII are negative.
using ByteVector = int8_t __attribute__((vector_size(16)));

// `flag` marks the bytes of a ByteVector that end the copy.
template <class Flag>
inline bool copy_unless(char* out, const char* in, size_t size, Flag flag) {
  constexpr ByteVector kIndices = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  ByteVector bytes, flagged{};
  for (;; in += 16, out += 16, size -= 16) {
    std::memcpy(&bytes, in, 16);
    std::memcpy(out, &bytes, 16);
    if (size <= 16) break;
    flagged |= flag(bytes);
  }
  flagged |= flag(bytes) & (kIndices < static_cast<int8_t>(size));
  uint64_t halves[2];
  std::memcpy(halves, &flagged, 16);
  return (halves[0] | halves[1]) == 0;
}

struct PortableCopy {
  static bool copy(char* out, const char* in, size_t size) {
    return copy_unless(out, in, size,
                       [](ByteVector bytes) { return (bytes < 0x20) | (bytes == '"') | (bytes == '\\'); });
  }
};

#if defined(__x86_64__)

struct Avx2Copy {
  [[gnu::target("avx2,bmi2")]] static bool copy(char* out, const char* in, size_t size) {
    for (;; in += 32, out += 32, size -= 32) {
      __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(in));
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(out), bytes);
      // Flipping bit 1 puts the quote right after the control characters.
      __m256i low = _mm256_cmpgt_epi8(_mm256_set1_epi8(0x21), _mm256_xor_si256(bytes, _mm256_set1_epi8(2)));
      uint32_t flagged = _mm256_movemask_epi8(_mm256_or_si256(low, _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8('\\'))));
      if (size <= 32) return _bzhi_u32(flagged, size) == 0;
      if (flagged != 0) return false;
    }
  }
};

struct Avx512Copy {
  [[gnu::target("avx512bw,bmi2")]] static bool copy(char* out, const char* in, size_t size) {
    for (;; in += 64, out += 64, size -= 64) {
      __m512i bytes = _mm512_loadu_si512(in);
      _mm512_storeu_si512(out, bytes);
      uint64_t flagged = _mm512_cmplt_epi8_mask(_mm512_xor_si512(bytes, _mm512_set1_epi8(2)), _mm512_set1_epi8(0x21)) |
                         _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8('\\'));
      if (size <= 64) return _bzhi_u64(flagged, size) == 0;
      if (flagged != 0) return false;
    }
  }
};

#endif

}  // namespace shiftwork
