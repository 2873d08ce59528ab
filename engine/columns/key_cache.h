// Remembers which member a key stands for, by its text as it was matched, so that a known key is never converted.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/types/plain_text.h"
#include "engine/value/record.h"

namespace shiftwork {

class KeyCache {
 public:
  KeyCache() { clear(); }
  void clear();
  // `matched` has padding. A full cache takes no more.
  void add(uint32_t converter, std::string_view matched, uint32_t member);

  // kNone if it is not known.
  [[gnu::always_inline]] uint32_t find(uint32_t converter, std::string_view matched) const {
    Key key = key_of(converter, matched);
    for (const Key* known = &slots_[home_of(key)];; ++known) {
      if (((known->head ^ key.head) | (known->tail ^ key.tail) | (known->form ^ key.form)) == 0 &&
          (matched.size() <= 16 || texts_[known->entry] == matched)) [[likely]] {
        return known->member;
      }
      if (known->member == kNone) return kNone;
    }
  }

 private:
  // The words are all of a text of up to sixteen bytes.
  struct Key {
    uint64_t head = 0, tail = 0;
    uint64_t form = 0;  // the size and the converter
    uint32_t member = kNone, entry = 0;
  };

  [[gnu::always_inline]] static Key key_of(uint32_t converter, std::string_view matched) {
    auto [head, tail] = plain::first_words(matched);
    if (matched.size() > 16) tail += plain::word_at(matched.data() + matched.size() - 8);
    return {head, tail, matched.size() | uint64_t{converter} << 32};
  }
  size_t home_of(const Key& key) const { return (key.head + std::rotl(key.tail, 29)) * multiplier_ >> shift_; }
  // Whether its home was free.
  bool insert(const Key& key);
  bool insert_all();

  std::vector<Key> slots_;  // with room after the last home for every key
  uint64_t multiplier_ = 0x9E3779B97F4A7C15;
  int shift_ = 0;
  std::vector<Key> keys_;
  std::vector<std::string> texts_;
};

}  // namespace shiftwork
