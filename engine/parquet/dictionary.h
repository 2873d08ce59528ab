#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include "engine/base/byte_buffer.h"

namespace shiftwork::parquet {

// Distinct byte strings, numbered in the order of their first use.
class Dictionary {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  static uint32_t hash_of(std::string_view value);

  uint32_t size() const { return static_cast<uint32_t>(entries_.size()); }
  size_t bytes() const { return bytes_.size(); }
  std::string_view value(uint32_t id) const { return {bytes_.view().data() + entries_[id].offset, entries_[id].size}; }
  uint32_t hash(uint32_t id) const { return entries_[id].hash; }

  // Room for `count` values without growing. For an empty dictionary.
  void reserve(size_t count, size_t bytes);

  // Adds the value if it is new and admit(value) agrees; else kAbsent. Throws Error past what a page can hold.
  template <class Admit>
  uint32_t id_of(std::string_view value, uint32_t hash, Admit admit) {
    for (size_t i = hash;; ++i) {
      Slot& slot = slots_[i & (slots_.size() - 1)];
      if (slot.id == kAbsent) return admit(value) ? add(slot, value, hash) : kAbsent;
      if (slot.hash == hash && this->value(slot.id) == value) return slot.id;
    }
  }
  uint32_t id_of(std::string_view value, uint32_t hash) {
    return id_of(value, hash, [](std::string_view) { return true; });
  }

 private:
  static constexpr size_t kSlotsPerValue = 3;
  struct Slot {
    uint32_t hash = 0, id = kAbsent;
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
