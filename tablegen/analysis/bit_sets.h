// Equally sized sets of small numbers, stored side by side.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace shiftwork {

using BitRow = std::span<uint64_t>;
using ConstBitRow = std::span<const uint64_t>;

class BitSets {
 public:
  BitSets() = default;
  BitSets(size_t count, size_t universe) : width_((universe + 63) / 64), words_(count * width_) {}

  BitRow operator[](size_t set) { return {words_.data() + set * width_, width_}; }
  ConstBitRow operator[](size_t set) const { return {words_.data() + set * width_, width_}; }
  bool operator==(const BitSets&) const = default;

 private:
  size_t width_ = 0;
  std::vector<uint64_t> words_;
};

namespace bits {

inline bool has(ConstBitRow set, uint32_t member) { return (set[member / 64] >> member % 64 & 1) != 0; }
inline void add(BitRow set, uint32_t member) { set[member / 64] |= uint64_t{1} << member % 64; }
inline void remove(BitRow set, uint32_t member) { set[member / 64] &= ~(uint64_t{1} << member % 64); }
inline void clear(BitRow set) { std::fill(set.begin(), set.end(), 0); }
inline void assign(BitRow set, ConstBitRow other) { std::copy(other.begin(), other.end(), set.begin()); }

inline bool empty(ConstBitRow set) {
  return std::all_of(set.begin(), set.end(), [](uint64_t word) { return word == 0; });
}

// Returns whether `set` grew.
inline bool unite(BitRow set, ConstBitRow other) {
  uint64_t gained = 0;
  for (size_t i = 0; i < set.size(); ++i) {
    gained |= other[i] & ~set[i];
    set[i] |= other[i];
  }
  return gained != 0;
}

inline void intersect(BitRow set, ConstBitRow other) {
  for (size_t i = 0; i < set.size(); ++i) set[i] &= other[i];
}

// Adds what `a` and `b` have in common.
inline void unite_common(BitRow set, ConstBitRow a, ConstBitRow b) {
  for (size_t i = 0; i < set.size(); ++i) set[i] |= a[i] & b[i];
}

template <class Visit>
void for_each(ConstBitRow set, Visit visit) {
  for (size_t i = 0; i < set.size(); ++i) {
    for (uint64_t word = set[i]; word != 0; word &= word - 1) {
      visit(static_cast<uint32_t>(i * 64 + std::countr_zero(word)));
    }
  }
}

template <class Member = uint32_t>
std::vector<Member> members(ConstBitRow set) {
  std::vector<Member> found;
  for_each(set, [&](uint32_t member) { found.push_back(member); });
  return found;
}

}  // namespace bits
}  // namespace shiftwork
