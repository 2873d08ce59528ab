#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include "engine/scan/lane_kernel.h"

namespace shiftwork {

// Compilers turn this into the instruction where there is one. Where there is none, std::popcount is a call.
[[gnu::always_inline]] inline size_t count_bits(uint64_t bits) {
  bits -= bits >> 1 & 0x5555555555555555;
  bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
  return ((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56;
}

// The MarkCollector of kernels that cannot compress vectors. `marked` gives a bit for each of 64 bytes that is a mark.
// Groups of fixed size write past the last mark rather than mispredict where it is.
template <class Marked>
[[gnu::always_inline]] inline size_t collect_marks_by_bits(const MarkedText& text, uint8_t* numbers,
                                                           uint32_t* positions, Marked marked) {
  constexpr int kGroup = 8;
  constexpr uint64_t kLastBit = uint64_t{1} << 63;
  const auto [marks, size, first_position] = text;
  size_t count = 0;
  for (size_t at = 0; at < size; at += 64) {
    uint64_t bits = marked(marks + at);
    size_t end = count + count_bits(bits);
    for (; count < end; count += kGroup) {
#pragma GCC unroll 8
      for (int i = 0; i < kGroup; ++i) {
        positions[count + i] = static_cast<uint32_t>(first_position + at + std::countr_zero(bits | kLastBit));
        bits &= bits - 1;
      }
    }
    count = end;
  }
#pragma GCC unroll 4
  for (size_t i = 0; i < count; ++i) numbers[i] = marks[positions[i] - first_position];
  return count;
}

}  // namespace shiftwork
