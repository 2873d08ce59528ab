// Derives many sentences at once on a folded image.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/packed/folded_machine.h"

namespace shiftwork {

// A burst only logs each step's chain of rules. The chains are copied out afterwards, where no load waits for another.
class DerivingLanes final : public FoldedMachine<uint16_t> {
 public:
  using FoldedMachine::FoldedMachine;

  // As PackedParser::derive_many.
  void derive(LaneDriver<uint16_t>& driver, unsigned lanes, std::span<const uint16_t> tokens,
              std::span<const uint32_t> starts, std::span<std::span<const RuleId>> derivations);

  LaneType* run(std::span<LaneType> lanes, size_t rounds) override;

 private:
  static constexpr unsigned kLanes = 4;

  // What one lane has reduced.
  struct Track {
    const void* stack = nullptr;      // tells its lane
    const uint16_t* token = nullptr;  // where its last burst stopped
    size_t sentence = 0, sentence_begin = 0, size = 0;
    std::vector<RuleId> rules;
    struct Finished {
      size_t sentence, begin, end;
    };
    std::vector<Finished> finished;
  };

  Track& track_of(const LaneType& lane);
  void copy_chains(Track& track, std::span<const uint32_t> log, size_t first, size_t stride);

  std::array<Track, kLanes> tracks_;
  const uint16_t* first_token_ = nullptr;
  std::span<const uint32_t> starts_;
  std::vector<uint32_t> unfinished_;
};

}  // namespace shiftwork
