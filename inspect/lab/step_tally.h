// Counts folded steps, which are few and cheap, and only at the end works out the rules and states behind them.
#pragma once

#include <optional>

#include "engine/packed/folded_image.h"
#include "inspect/lab/profile.h"

namespace shiftwork {

class StepTally {
 public:
  explicit StepTally(const PlainTables& plain);

  // The sentences are valid.
  void count(std::span<const uint16_t> sentences);
  // Its lists have their full size.
  void add_to(Profile& profile);

 private:
  struct Step {
    StatePair pair;
    SymbolId token;
    int peak;
    uint64_t count = 0;
  };

  uint32_t step_index(StatePair pair, SymbolId token);
  uint32_t step_of_cell(size_t row, SymbolId token);
  std::vector<uint32_t> count_folded(std::span<const uint16_t> sentences);
  void count_unfolded(const uint16_t* token);
  void count_sentence(std::span<const uint32_t> trail, size_t depth);

  const PlainTables& plain_;
  FoldSimulation simulation_;
  std::optional<FoldedImage> image_;
  LaneDriver<uint16_t> driver_;
  std::vector<Step> steps_;
  std::unordered_map<uint64_t, std::vector<uint32_t>> steps_of_pair_;
  std::vector<std::vector<uint32_t>> step_of_cell_;  // laid out like the image's cells
  std::vector<uint32_t> trail_;                      // the steps of the current sentence
  std::vector<uint64_t> depths_;
};

}  // namespace shiftwork
