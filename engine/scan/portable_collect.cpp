// Lists marks without a branch for each: a table gives the places of the marked bytes among eight.
#include <algorithm>
#include <array>
#include <cstring>

#include "engine/scan/byte_vector.h"
#include "engine/scan/lane_kernel.h"

namespace shiftwork {
namespace {

using PlaceVector = uint16_t __attribute__((vector_size(16)));

struct SetBits {
  alignas(PlaceVector) std::array<std::array<uint16_t, 8>, 256> places{};
  std::array<uint8_t, 256> count{};
};

constexpr SetBits kSetBits = [] {
  SetBits set;
  for (unsigned bits = 0; bits < 256; ++bits) {
    for (uint16_t bit = 0; bit < 8; ++bit) {
      if ((bits >> bit & 1) != 0) set.places[bits][set.count[bits]++] = bit;
    }
  }
  return set;
}();

// May write 8 entries past those that it counts.
size_t list_places(const uint8_t* marks, size_t size, uint16_t* places) {
  PlaceVector base{};
  size_t count = 0;
#pragma GCC unroll 4
  for (size_t at = 0; at < size; at += sizeof(ByteVector)) {
    uint32_t marked = ~flag_bits(load_bytes(marks + at) == kNoMark);
    for (uint32_t bits : {marked & 0xFF, marked >> 8 & 0xFF}) {
      PlaceVector found;
      std::memcpy(&found, &kSetBits.places[bits], sizeof found);
      found += base;
      std::memcpy(places + count, &found, sizeof found);
      count += kSetBits.count[bits];
      base += 8;
    }
  }
  return count;
}

}  // namespace

size_t collect_marks_portable(const MarkedText& text, uint8_t* numbers, uint32_t* positions) {
  constexpr size_t kStretch = 4096;
  uint16_t places[kStretch + 8];
  size_t count = 0;
  for (size_t at = 0; at < text.size; at += kStretch) {
    const uint8_t* marks = text.marks + at;
    auto base = static_cast<uint32_t>(text.first_position + at);
    size_t found = list_places(marks, std::min(kStretch, text.size - at), places);
    for (size_t i = 0; i < found; ++i) positions[count + i] = base + places[i];
#pragma GCC unroll 4
    for (size_t i = 0; i < found; ++i) numbers[count + i] = marks[places[i]];
    count += found;
  }
  return count;
}

}  // namespace shiftwork
