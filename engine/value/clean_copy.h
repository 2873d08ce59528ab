// Copying text up to the first byte that JSON may have to escape: a quote, a backslash, a control character or a
// byte past ASCII. Each copy() returns where that is, or at least `size`, and reads and writes up to 64 bytes too many.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace shiftwork {

// Sixteen bytes in whatever vectors the target has. They are signed, so that bytes past ASCII are negative.
using ByteVector = int8_t __attribute__((vector_size(16)));

// The place of the first byte that a comparison marked, or 16.
inline size_t first_marked(ByteVector marks) {
#if defined(__x86_64__)
  return std::countr_zero(static_cast<uint32_t>(_mm_movemask_epi8(reinterpret_cast<__m128i>(marks))) | 1U << 16);
#else
  uint64_t halves[2];
  std::memcpy(halves, &marks, 16);
  return (halves[0] ? std::countr_zero(halves[0]) : 64 + std::countr_zero(halves[1])) / 8;
#endif
}

// `mark` picks the bytes of a ByteVector that end the copy.
template <class Mark>
inline size_t copy_until(char* out, const char* in, size_t size, Mark mark) {
  for (size_t done = 0;;) {
    ByteVector bytes;
    std::memcpy(&bytes, in + done, 16);
    std::memcpy(out + done, &bytes, 16);
    size_t clean = done + first_marked(mark(bytes));
    done += 16;
    if (size <= done || clean < done) return clean;
  }
}

struct PortableCopy {
  static size_t copy(char* out, const char* in, size_t size) {
    return copy_until(out, in, size,
                      [](ByteVector bytes) { return (bytes < 0x20) | (bytes == '"') | (bytes == '\\'); });
  }
};

#if defined(__x86_64__)

struct Avx2Copy {
  [[gnu::target("avx2,bmi,bmi2")]] static size_t copy(char* out, const char* in, size_t size) {
    for (size_t done = 0;; done += 32) {
      __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(in + done));
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + done), bytes);
      // Flipping bit 1 puts the quote right after the control characters.
      __m256i low = _mm256_cmpgt_epi8(_mm256_set1_epi8(0x21), _mm256_xor_si256(bytes, _mm256_set1_epi8(2)));
      uint32_t marks = _mm256_movemask_epi8(_mm256_or_si256(low, _mm256_cmpeq_epi8(bytes, _mm256_set1_epi8('\\'))));
      if (size <= done + 32 || marks != 0) return done + _tzcnt_u32(marks);
    }
  }
};

struct Avx512Copy {
  [[gnu::target("avx512bw,bmi,bmi2")]] static size_t copy(char* out, const char* in, size_t size) {
    for (size_t done = 0;; done += 64) {
      __m512i bytes = _mm512_loadu_si512(in + done);
      _mm512_storeu_si512(out + done, bytes);
      uint64_t marks = _mm512_cmplt_epi8_mask(_mm512_xor_si512(bytes, _mm512_set1_epi8(2)), _mm512_set1_epi8(0x21)) |
                       _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8('\\'));
      if (size <= done + 64 || marks != 0) return done + _tzcnt_u64(marks);
    }
  }
};

#endif

}  // namespace shiftwork
