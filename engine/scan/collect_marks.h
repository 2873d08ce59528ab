#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

namespace shiftwork {

// The MarkCollector of kernels that cannot compress vectors. `marked` gives a bit for each of 64 bytes that is a mark.
// Groups of fixed size write past the last mark rather than mispredict where it is.
template <class Marked>
[[gnu::always_inline]] inline size_t collect_marks_by_bits(const uint8_t* marks, size_t size, uint8_t* numbers,
                                                           uint32_t* positions, Marked marked) {
  constexpr int kGroup = 8;
  constexpr uint64_t kLastBit = uint64_t{1} << 63;
  size_t count = 0;
  for (size_t at = 0; at < size; at += 64) {
    uint64_t bits = marked(marks + at);
    size_t end = count + std::popcount(bits);
    for (; count < end; count += kGroup) {
#pragma GCC unroll 8
      for (int i = 0; i < kGroup; ++i) {
        size_t position = at + std::countr_zero(bits | kLastBit);
        positions[count + i] = static_cast<uint32_t>(position);
        numbers[count + i] = marks[position];
        bits &= bits - 1;
      }
    }
    count = end;
  }
  return count;
}

}  // namespace shiftwork
