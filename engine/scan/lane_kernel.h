// The inner loops of a scan, one set per instruction set.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "engine/scan/step_table.h"
#include "engine/tables/scan_table.h"

namespace shiftwork {

constexpr size_t kMaxScanLanes = 128;

// Runs the DFA over several stretches of text side by side, so that no step waits for the one before it.
class LaneKernel {
 public:
  virtual ~LaneKernel() = default;
  virtual size_t lanes() const = 0;
  virtual size_t tile() const = 0;
  // Lane i reads tile() bytes at text + i * stride, writes their marks at marks + i * stride, and updates states[i].
  virtual void run(const uint8_t* text, uint8_t* marks, size_t stride, uint32_t* states) const = 0;
};

// Marks the bytes from `from` up to `to`, if any, and returns the state after them.
inline uint32_t run_bytewise(const ScanTable& table, const uint8_t* text, uint8_t* marks, size_t from, size_t to,
                             uint32_t state) {
  const uint32_t* cells = table.cells.data();
  const uint8_t* class_of = table.class_of.data();
  for (size_t width = table.class_count; from < to; ++from) {
    uint32_t cell = cells[state * width + class_of[text[from]]];
    marks[from] = static_cast<uint8_t>(cell);
    state = cell >> 8;
  }
  return state;
}

// A mark or kNoMark for each byte.
struct MarkedText {
  const uint8_t* marks;
  size_t size;  // a multiple of 64
  uint32_t first_position;
};

// Lists the marks with their positions, and returns their number. It may write up to 64 entries past them.
using MarkCollector = size_t (*)(const MarkedText& text, uint8_t* numbers, uint32_t* positions);

std::unique_ptr<LaneKernel> make_portable_lanes(const StepTable& steps);
size_t collect_marks_portable(const MarkedText& text, uint8_t* numbers, uint32_t* positions);

#if defined(__x86_64__)
size_t collect_marks_avx2(const MarkedText& text, uint8_t* numbers, uint32_t* positions);

// Null where the table is too large to be faster in vector registers.
std::unique_ptr<LaneKernel> make_avx512_lanes(const ScanTable& table);
// The same for part of a table, which must be smaller to repay the search for it.
std::unique_ptr<LaneKernel> make_small_avx512_lanes(const ScanTable& table);
size_t collect_marks_avx512(const MarkedText& text, uint8_t* numbers, uint32_t* positions);
#endif

}  // namespace shiftwork
