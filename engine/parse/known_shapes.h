// A worker's shape cache, and the judgement of whether looking in it pays.
#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/value/shape_cache.h"

namespace shiftwork {

class KnownShapes {
 public:
  // Looking is poor where the records that miss have more than this share of a scan's marks.
  KnownShapes(double poor_share, std::pmr::memory_resource* memory) : cache_(memory), poor_share_(poor_share) {}

  // Whether to look for the shapes of the next scan. It may forget all shapes, so none may still be in use.
  bool begin_scan();
  // After a scan for which begin_scan() said yes.
  void end_scan(size_t marks);

  // The shape of these marks, or null. On their second sighting, build(Arena&) is asked for it.
  template <class Build>
  const Shape* find(ShapeCache::Key marks, Build build) {
    if (const Shape* known = cache_.find(marks)) return known;
    missed_marks_ += marks.size();
    Shape* shape = cache_.welcomes(marks) ? build(cache_.arena()) : nullptr;
    if (shape != nullptr) cache_.add(marks, *shape);
    return shape;
  }

 private:
  ShapeCache cache_;
  double poor_share_;
  size_t missed_marks_ = 0;
  uint32_t paused_scans_ = 0, poor_scans_ = 0;
};

}  // namespace shiftwork
