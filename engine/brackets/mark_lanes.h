// Runs a MarkTable over several stretches of marks side by side, and writes each mark's code.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/brackets/mark_table.h"

namespace shiftwork {

class MarkLanes {
 public:
  // So many bytes after marks are read, and after codes written.
  static constexpr size_t kSlack = 64;
  // No record that the lanes pass has more open brackets.
  static constexpr size_t kDeepest = 1024;

  // The lanes do not count the LR stack, so its limit must be out of their reach.
  static bool can_run(const TableSet& tables, uint64_t max_depth) {
    return max_depth > (kDeepest + 1) * kMaxLevelHeight && MarkTable::fits(tables);
  }
  explicit MarkLanes(const MarkTable& table) : table_(table) {}

  // Sentence i starts at starts[i], and the last entry is where all end. Lists those that may be none.
  void check(const uint8_t* marks, std::span<const uint32_t> starts, uint8_t* codes, std::vector<uint32_t>& doubtful);
  // Follows records from the first mark, which starts one in the automaton's `state`. The codes hold up to a kStop.
  void follow(const uint8_t* marks, uint32_t count, uint32_t state, uint8_t* codes);

  // The flags of all codes of the latest call, and perhaps more.
  uint8_t flags_seen() const { return flags_seen_; }

 private:
  static constexpr size_t kLanes = 8, kTile = 256;
  // A tile moves the top by at most its length. The rest spreads the stacks over the cache's sets.
  static constexpr size_t kStackSize = kTile + kDeepest + 32;

  struct Stretch {
    uint32_t at = 0, end = 0;
  };

  uint32_t next_cut(const uint8_t* marks, uint32_t from, uint32_t wanted, uint32_t limit) const;
  uint16_t* base(size_t lane) { return &stacks_[lane * kStackSize + kTile]; }
  void start(size_t lane, Stretch stretch, uint16_t row);
  template <class Stopped>
  void run(const uint8_t* marks, uint8_t* codes, Stopped stopped);
  void fill_tile(size_t lane, const uint8_t* marks, size_t rounds);
  void run_tiles(size_t rounds);
  void empty_tile(size_t lane, uint8_t* codes, size_t count);

  const MarkTable& table_;
  std::vector<uint16_t> stacks_ = std::vector<uint16_t>(kLanes * kStackSize);
  std::array<Stretch, kLanes> stretches_;
  std::array<uint16_t*, kLanes> tops_{};
  // Columns, which become codes. At fixed distances, so that a lane needs only one register.
  std::array<std::array<uint8_t, kTile>, kLanes> tiles_{};
  uint8_t flags_seen_ = 0;
};

}  // namespace shiftwork
