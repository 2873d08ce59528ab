// Runs the composed DFA over a stretch of text in lanes, with exactly the result of running it byte by byte.
#pragma once

#include <cstdint>
#include <memory>
#include <memory_resource>
#include <optional>
#include <vector>

#include "engine/base/arena.h"
#include "engine/base/kernels.h"
#include "engine/scan/hot_lanes.h"
#include "engine/scan/lane_kernel.h"
#include "engine/scan/leaping_lanes.h"

namespace shiftwork {

// Entry 0 stands for the start of the text. Entry `count` is a kErrorEndMark past the text, to stop searches.
struct Marks {
  const uint8_t* numbers = nullptr;
  const uint32_t* positions = nullptr;
  uint32_t count = 0;
};

class Scanner {
 public:
  // Bytes after the text that scan() reads and ignores.
  static constexpr size_t kOvershoot = 32 << 10;

  // `kernel` is portable, avx2 or avx512.
  Scanner(const ScanTable& table, Kernel kernel, std::pmr::memory_resource* memory);

  // The result is valid until the next call.
  Marks scan(const char* text, size_t size, uint32_t state);

 private:
  // Laying a table out for lanes takes longer than scanning so much without them.
  static constexpr size_t kBytesBeforeLanes = 8 << 10;

  void choose_lanes(std::span<const uint8_t> text, uint32_t state);
  bool has_hot_lanes(std::span<const uint8_t> text, uint32_t state);
  size_t scan_by_steps(const char* text, size_t size, uint32_t state);
  void run_lanes(size_t size, uint32_t state);
  size_t rerun_lane_starts(size_t tiles, size_t stride, uint32_t* states);
  void repair_lane(size_t lane, size_t tile, size_t tiles, size_t stride, uint32_t state);
  uint32_t* exits(size_t tile) { return exits_.data() + tile * running_->lanes(); }

  const ScanTable& table_;
  Kernel kernel_;
  std::pmr::memory_resource* memory_;
  // All are made when first needed.
  std::optional<StepTable> steps_;  // unless the wide lanes run
  std::unique_ptr<LaneKernel> lanes_;
  std::optional<HotLanes> hot_;
  const LaneKernel* running_ = nullptr;  // one of those two
#if defined(__x86_64__)
  std::optional<LeapingLanes> leaping_;
#endif
  bool leaps_ = false;
  size_t bytes_until_choice_ = kBytesBeforeLanes, bytes_scanned_ = 0;
  MarkCollector collect_ = collect_marks_portable;
  const uint8_t* text_ = nullptr;
  uint8_t* marks_ = nullptr;  // those of text_, within marked_
  RawBuffer<uint8_t> marked_, numbers_;
  RawBuffer<uint32_t> positions_;
  std::vector<uint32_t> exits_;  // each lane's state after each tile
};

}  // namespace shiftwork
