#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

namespace shiftwork {

// Numbers distinct sequences of integers in order of first appearance.
template <class Word>
class SequenceIndex {
 public:
  uint32_t size() const { return static_cast<uint32_t>(first_.size() - 1); }
  size_t total_length() const { return words_.size(); }
  // Valid until the next insert().
  std::span<const Word> operator[](uint32_t id) const {
    return {words_.data() + first_[id], first_[id + 1] - first_[id]};
  }

  // The sequence's number, which is the former size() if it is new.
  uint32_t insert(std::span<const Word> sequence) {
    if (size_t{size()} * 2 >= slots_.size()) grow();
    uint32_t& slot = slot_of(sequence);
    if (slot == kFree) {
      slot = size();
      words_.insert(words_.end(), sequence.begin(), sequence.end());
      first_.push_back(words_.size());
    }
    return slot;
  }

 private:
  static constexpr uint32_t kFree = UINT32_MAX;

  uint32_t& slot_of(std::span<const Word> sequence) {
    uint64_t hash = sequence.size();
    for (Word word : sequence) {
      hash = (hash ^ word) * 0x9E3779B97F4A7C15;
      hash ^= hash >> 32;
    }
    for (;; ++hash) {
      uint32_t& slot = slots_[hash & (slots_.size() - 1)];
      if (slot == kFree) return slot;
      std::span<const Word> held = (*this)[slot];
      if (std::equal(held.begin(), held.end(), sequence.begin(), sequence.end())) return slot;
    }
  }

  void grow() {
    slots_.assign(std::max<size_t>(64, slots_.size() * 2), kFree);
    for (uint32_t id = 0; id < size(); ++id) slot_of((*this)[id]) = id;
  }

  std::vector<Word> words_;
  std::vector<size_t> first_{0};
  std::vector<uint32_t> slots_;
};

}  // namespace shiftwork
