// The places of the marked bytes among sixteen, by tables of shuffles.
#pragma once

#include <immintrin.h>

#include <array>
#include <cstdint>

#include "engine/scan/avx2.h"

namespace shiftwork {

// For each byte, the places of its set bits, counted from `first`.
constexpr std::array<uint64_t, 256> places_of_bits(uint64_t first) {
  std::array<uint64_t, 256> places{};
  for (unsigned bits = 0; bits < 256; ++bits) {
    for (unsigned bit = 8; bit-- > 0;) {
      if ((bits >> bit & 1) != 0) places[bits] = places[bits] << 8 | (first + bit);
    }
  }
  return places;
}
inline constexpr auto kLowPlaces = places_of_bits(0), kHighPlaces = places_of_bits(8);

// For each count, the shuffle that puts a vector's high half right behind that many bytes of its low half.
alignas(16) inline constexpr auto kJoinHalves = [] {
  std::array<std::array<uint8_t, 16>, 9> shuffles{};
  for (unsigned count = 0; count <= 8; ++count) {
    for (unsigned i = 0; i < 16; ++i) shuffles[count][i] = static_cast<uint8_t>(i < count ? i : i - count + 8);
  }
  return shuffles;
}();

SHIFTWORK_AVX2 inline __m128i places_of_sixteen(uint32_t bits) {
  uint32_t low = bits & 0xFF;
  return _mm_shuffle_epi8(
      _mm_set_epi64x(static_cast<int64_t>(kHighPlaces[bits >> 8]), static_cast<int64_t>(kLowPlaces[low])),
      _mm_load_si128(reinterpret_cast<const __m128i*>(&kJoinHalves[_mm_popcnt_u32(low)])));
}

}  // namespace shiftwork
