// Numbers a chunk's distinct values in the order of their first use, and gives up early where they seldom repeat.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "engine/parquet/leaf.h"

namespace shiftwork::parquet {

class Dictionary {
 public:
  // False if a dictionary would not pay. The ranges hold `count` texts.
  bool build(std::span<const int64_t> values);
  bool build(std::span<const LeafRange> ranges, size_t count);

  std::span<const uint32_t> ids() const { return {ids_.data(), count_}; }
  // The values by id, of the one kind or the other.
  std::span<const int64_t> numbers() const { return numbers_; }
  std::span<const std::string_view> texts() const { return texts_; }

 private:
  // A text of up to fifteen bytes with its size, or the hash of a longer one.
  struct Key {
    uint64_t word() const { return head + tail * 0xD1342543DE82EF95; }

    uint64_t head, tail;
  };

  void start(size_t count);
  bool has_room_for(size_t distinct, size_t seen) const;
  template <class Word>
  void enter_last(size_t distinct, size_t slot, Word word_of);
  bool add_number(int64_t number, size_t slot, size_t seen);
  bool add_text(Key key, std::string_view text, size_t slot, size_t seen);

  std::vector<uint32_t> slots_;  // an id plus one
  int shift_ = 0;
  std::vector<uint32_t> ids_;
  size_t count_ = 0, text_bytes_ = 0;
  std::vector<int64_t> numbers_;
  std::vector<Key> keys_;
  std::vector<std::string_view> texts_;
};

}  // namespace shiftwork::parquet
