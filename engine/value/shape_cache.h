// One worker's shapes, by the marks of their records.
#pragma once

#include <cstdint>
#include <cstring>
#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "engine/base/arena.h"
#include "engine/value/record.h"

namespace shiftwork {

class ShapeCache {
 public:
  using Key = std::span<const uint8_t>;

  explicit ShapeCache(std::pmr::memory_resource* memory) : arena_(memory) {}

  // Null for a shape that is not here.
  const Shape* find(Key key) {
    if (key.size() == latest_.key.size() && std::memcmp(key.data(), latest_.key.data(), key.size()) == 0) {
      return latest_.shape;
    }
    return search(key);
  }
  // After find() failed: whether to keep this shape, which takes room and a second sighting.
  bool welcomes(Key key);
  // Where a shape must be built to be added.
  Arena& arena() { return arena_; }
  // For the key last given to welcomes().
  void add(Key key, Shape& shape);

  bool full() const;
  void clear();

 private:
  struct Entry {
    uint64_t hash = 0;
    Key key;
    const Shape* shape = nullptr;
  };

  const Shape* search(Key key);
  Entry& slot_of(uint64_t hash, Key key);

  Arena arena_;
  std::vector<Entry> slots_;
  std::deque<std::unique_ptr<ShapePlan>> plans_;
  std::vector<uint32_t> sightings_;
  Entry latest_;
  uint64_t missed_hash_ = 0;
};

}  // namespace shiftwork
