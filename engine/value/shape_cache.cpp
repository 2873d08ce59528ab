#include "engine/value/shape_cache.h"

#include <xxhash.h>

#include <algorithm>
#include <utility>

namespace shiftwork {
namespace {

constexpr size_t kMaxShapes = 4096, kMaxShapeBytes = 3 << 20, kLongestShapeKey = 16 << 10, kSightingSlots = 4096;

}  // namespace

ShapeCache::Entry& ShapeCache::slot_of(uint64_t hash, Key key) {
  for (uint64_t index = hash;; ++index) {
    Entry& entry = slots_[index & (slots_.size() - 1)];
    if (entry.shape == nullptr || (entry.hash == hash && std::ranges::equal(entry.key, key))) return entry;
  }
}

const Shape* ShapeCache::search(Key key) {
  missed_hash_ = XXH3_64bits(key.data(), key.size());
  if (slots_.empty()) return nullptr;
  const Entry& entry = slot_of(missed_hash_, key);
  if (entry.shape != nullptr) latest_ = entry;
  return entry.shape;
}

bool ShapeCache::welcomes(Key key) {
  if (full() || key.size() > kLongestShapeKey) return false;
  sightings_.resize(kSightingSlots);
  auto signature = static_cast<uint32_t>(missed_hash_ >> 32);
  return std::exchange(sightings_[missed_hash_ % kSightingSlots], signature) == signature;
}

void ShapeCache::add(Key key, Shape& shape) {
  if (plans_.size() * 4 >= slots_.size()) {
    for (const Entry& entry : std::exchange(slots_, std::vector<Entry>(std::max<size_t>(64, slots_.size() * 2)))) {
      if (entry.shape != nullptr) slot_of(entry.hash, entry.key) = entry;
    }
  }
  shape.plan = &plans_.emplace_back();
  latest_ = slot_of(missed_hash_, key) = {missed_hash_, arena_.copy(key), &shape};
}

bool ShapeCache::full() const { return plans_.size() >= kMaxShapes || arena_.used() >= kMaxShapeBytes; }

void ShapeCache::clear() {
  slots_.clear();
  plans_.clear();
  latest_ = {};
  arena_.reset();
}

}  // namespace shiftwork
