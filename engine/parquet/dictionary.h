#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include "engine/emit/byte_buffer.h"

namespace shiftwork::parquet {

// Distinct byte strings, numbered in the order of their first use.
class Dictionary {
 public:
  static uint32_t hash_of(std::string_view value);

  uint32_t size() const { return static_cast<uint32_t>(entries_.size()); }
  size_t bytes() const { return bytes_.size(); }
  std::string_view value(uint32_t id) const { return {bytes_.view().data() + entries_[id].offset, entries_[id].size}; }
  uint32_t hash(uint32_t id) const { return entries_[id].hash; }

  // Adds the value if it is new. Throws Error past what a Parquet page can hold.
  uint32_t id_of(std::string_view value, uint32_t hash) {
    for (size_t i = hash;; ++i) {
      Slot& slot = slots_[i & (slots_.size() - 1)];
      if (slot.id == kFree) return add(slot, value, hash);
      if (slot.hash == hash && this->value(slot.id) == value) return slot.id;
    }
  }

  // Keeps the memory.
  void clear();

 private:
  static constexpr uint32_t kFree = UINT32_MAX;
  struct Slot {
    uint32_t hash = 0, id = kFree;
  };
  struct Entry {
    uint32_t offset, size, hash;
  };

  uint32_t add(Slot& slot, std::string_view value, uint32_t hash);

  std::vector<Slot> slots_ = std::vector<Slot>(8);
  std::vector<Entry> entries_;
  ByteBuffer bytes_;
};

}  // namespace shiftwork::parquet
