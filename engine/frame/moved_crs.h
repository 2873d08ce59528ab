// The CR of a CRLF is no part of a value. So that a record of several lines can take the fast path all the same, its
// inner CRs are moved to its end, in the window. The slow path wants them back, for the text and place of a reject.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/frame/window.h"

namespace shiftwork {

class MovedCrs {
 public:
  explicit MovedCrs(const Window& window) : window_(window) {}

  // Records must come in order. Returns where this one's text now ends.
  uint64_t move(uint64_t begin, uint64_t end);
  // For the records that start between the offsets, of which the first is in the window.
  void put_back(uint64_t from, uint64_t to);
  void forget();

 private:
  struct Moved {
    uint64_t begin;
    size_t size, kept_at;  // in originals_
  };

  const Window& window_;
  std::vector<Moved> moved_;
  std::string originals_;
};

}  // namespace shiftwork
