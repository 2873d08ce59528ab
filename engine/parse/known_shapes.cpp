#include "engine/parse/known_shapes.h"

#include <algorithm>

namespace shiftwork {

bool KnownShapes::begin_scan() {
  if (paused_scans_ != 0) {
    --paused_scans_;
    return false;
  }
  if (cache_.full() && poor_scans_ != 0) cache_.clear();
  missed_marks_ = 0;
  return true;
}

// Where shapes seldom recur, looking for them only costs: try again after ever longer pauses.
void KnownShapes::end_scan(size_t marks) {
  constexpr size_t kFewestJudged = 4096;
  constexpr uint32_t kPatience = 3, kLongestPause = 6;
  if (marks < kFewestJudged) return;
  bool poor = static_cast<double>(missed_marks_) > static_cast<double>(marks) * poor_share_;
  poor_scans_ = poor ? poor_scans_ + 1 : 0;
  if (poor_scans_ >= kPatience) paused_scans_ = 1 << std::min(poor_scans_ - 1, kLongestPause);
}

}  // namespace shiftwork
