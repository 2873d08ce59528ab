// Lanes that leap. Each *turn* passes over up to 32 bytes that keep the state and mark nothing, by vector lookups, and
// then steps over four. It leaves one record of those four marks, the state and the place. So the bytes leapt over cost
// no memory, and the records are all that a lane needs from turn to turn.
//
// Lanes start in a guessed state. The true state is carried from each lane's end into the next, byte by byte, until it
// meets one that the lane has recorded at the same place.
#pragma once

#if defined(__x86_64__)

#include <cstdint>
#include <memory_resource>
#include <span>
#include <vector>

#include "engine/base/arena.h"
#include "engine/scan/step_table.h"

namespace shiftwork {

// Where marks are appended. Up to 64 entries past `count` may be overwritten.
struct MarkList {
  uint8_t* numbers;
  uint32_t* positions;
  size_t count;
};

// Needs AVX2. It refers to the tables that it is given.
class LeapingLanes {
 public:
  // A byte is in the set if the entries of its two nibbles share a bit.
  struct alignas(32) NibbleSet {
    uint8_t low[16] = {}, high[16] = {};
  };
  struct Turn {
    uint8_t marks[4];
    uint16_t state, end;  // after those four bytes; `end` counts from the lane's start
  };

  // Whether these lanes would be faster on text like the sample than those that step over every byte.
  static bool pay(const StepTable& steps, const ScanTable& table, std::span<const uint8_t> sample, uint32_t state);

  LeapingLanes(const StepTable& steps, const ScanTable& table, std::pmr::memory_resource* memory);

  // Reads up to 2 KiB past the text.
  void scan(std::span<const uint8_t> text, uint32_t state, MarkList& marks);

 private:
  uint32_t scan_piece(const uint8_t* text, size_t begin, size_t end, uint32_t state, MarkList& marks);
  uint32_t step_through(const uint8_t* text, size_t begin, size_t end, uint32_t state, MarkList& marks) const;

  const StepTable& steps_;
  const ScanTable& table_;
  std::vector<NibbleSet> keeping_;  // per state
  RawBuffer<Turn> turns_;
  bool is_dense_ = false;  // in marks, when last looked
};

}  // namespace shiftwork

#endif
