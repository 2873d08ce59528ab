// Numbers a chunk's distinct values in the order of their first use, and gives up early where they seldom repeat.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace shiftwork::parquet {

class Dictionary {
 public:
  // False if a dictionary would not pay. Eight readable bytes follow each text.
  bool build(std::span<const int64_t> values);
  bool build(std::span<const std::string_view> values);

  std::span<const uint32_t> ids() const { return {ids_.data(), count_}; }
  // Per id, where its value first stands.
  std::span<const uint32_t> firsts() const { return firsts_; }

 private:
  static constexpr uint32_t kFree = UINT32_MAX;
  // `word` is a number, a short text, or the hash of a longer one.
  struct Slot {
    uint64_t word = 0;
    uint32_t size = 0, id = kFree;
  };

  template <class Value>
  bool number_all(std::span<const Value> values);
  void grow();

  std::vector<Slot> slots_;
  int shift_ = 0;
  std::vector<uint32_t> ids_, firsts_;
  size_t count_ = 0;
};

}  // namespace shiftwork::parquet
