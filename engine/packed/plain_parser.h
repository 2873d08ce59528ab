// The part of parsing with plain tables that does not depend on their layout.
#pragma once

#include "engine/packed/lanes.h"
#include "engine/packed/packed_tables.h"

namespace shiftwork {

// The stack's first entry lies under the start state, and its last is the cursor's state.
class PlainParser : public PackedParser, protected LaneMachine<uint16_t, uint32_t> {
 public:
  PlainParser(uint64_t max_depth, std::pmr::memory_resource* memory) : driver_(max_depth, memory), widened_(memory) {}

  void check(std::span<const uint8_t> tokens, std::vector<uint32_t>& unaccepted) final;
  void check(std::span<const uint16_t> tokens, std::vector<uint32_t>& unaccepted) final;
  bool derive(std::span<const uint16_t> sentence, std::vector<RuleId>& reductions) final;
  unsigned limit_lanes(unsigned lanes) final;

 protected:
  static constexpr unsigned kLanes = kMaxLanes;

  // Two forms of LaneMachine::run. The second writes the rules it reduces to `out`, and moves that on.
  virtual LaneType* run_all(LaneType* lanes, size_t rounds) = 0;
  virtual LaneType* run_one(LaneType* lane, size_t rounds, RuleId*& out) = 0;

 private:
  void start(LaneCursor<uint16_t, uint32_t>& at) final;
  LaneType* run(std::span<LaneType> lanes, size_t rounds) final;
  size_t width(size_t lanes) const final { return lanes == kLanes ? kLanes : 1; }

  LaneDriver<uint32_t> driver_;
  unsigned lanes_ = kLanes;
  std::pmr::vector<uint16_t> widened_;
  std::vector<RuleId>* reductions_ = nullptr;  // set while deriving
  std::vector<uint32_t> unfinished_;
};

}  // namespace shiftwork
