// Sixteen bytes at a time on any processor, through the compiler's generic vectors.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

namespace shiftwork {

using ByteVector = uint8_t __attribute__((vector_size(16)));
using ByteFlags = decltype(ByteVector{} == 0);

inline ByteVector load_bytes(const void* from) {
  ByteVector bytes;
  std::memcpy(&bytes, from, sizeof bytes);
  return bytes;
}

// A bit for each byte of a comparison's result.
inline uint32_t flag_bits(ByteFlags flags) {
#if defined(__SSE2__)
  return _mm_movemask_epi8(reinterpret_cast<__m128i>(flags));
#else
  uint64_t halves[2];
  std::memcpy(halves, &flags, sizeof halves);
  auto gather = [](uint64_t half) { return (half & 0x8040201008040201) * 0x0101010101010101 >> 56; };
  return static_cast<uint32_t>(gather(halves[0]) | gather(halves[1]) << 8);
#endif
}

template <class Test>
inline uint64_t flag_bits_of_64(const uint8_t* bytes, Test test) {
  uint64_t bits = 0;
  for (size_t i = 0; i < 64; i += 16) bits |= uint64_t{flag_bits(test(load_bytes(bytes + i)))} << i;
  return bits;
}

// The first byte of at least `least`. There must be one, with 31 readable bytes after it.
inline const uint8_t* find_at_least(const uint8_t* from, uint8_t least) {
  for (;; from += 32) {
    uint32_t bits = flag_bits(load_bytes(from) >= least) | flag_bits(load_bytes(from + 16) >= least) << 16;
    if (bits != 0) return from + std::countr_zero(bits);
  }
}

inline size_t count_byte(const char* text, size_t size, uint8_t byte) {
  constexpr size_t kStep = 4 * sizeof(ByteVector), kRound = 63 * kStep;  // before a byte-wide counter overflows
  auto found_at = [&](size_t at) { return reinterpret_cast<ByteVector>(load_bytes(text + at) == byte); };
  size_t count = 0, at = 0;
  while (size - at >= kStep) {
    ByteVector counts{};
    for (size_t stop = at + (size - at < kRound ? size - at : kRound); at + kStep <= stop; at += kStep) {
      counts -= (found_at(at) + found_at(at + 16)) + (found_at(at + 32) + found_at(at + 48));
    }
    for (size_t i = 0; i < sizeof counts; ++i) count += counts[i];
  }
  for (; at < size; ++at) count += static_cast<uint8_t>(text[at]) == byte;
  return count;
}

}  // namespace shiftwork
