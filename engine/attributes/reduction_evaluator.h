// Evaluates a purely synthesized grammar while it parses, with no tree.
//
// It works in rounds of three loops, so that a mispredicted branch in a rule's code never restarts the parser:
// some steps of the parser, which only note what is to be done; the tokens that they shifted; the code they called.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "engine/attributes/reduction_table.h"

namespace shiftwork::attributes {

class ReductionEvaluator {
 public:
  ReductionEvaluator(ReductionTable table, Machine& machine, TokenLoader& tokens)
      : table_(std::move(table)), machine_(machine), tokens_(tokens) {}

  // The frame of the start symbol. Nothing if the sentence fails in any way, or comes near the depth limit.
  std::optional<uint32_t> evaluate(const AttributeInput& input, uint64_t max_depth);

 private:
  static constexpr uint32_t kRoundSteps = 256;
  static constexpr uint32_t kUsualRule = 3;  // so many frames go into every call, needed or not

  struct Entry {
    uint32_t row, frame;
  };
  struct Load {
    uint32_t token, frame;
  };
  struct Progress {
    uint32_t transition = 0, token = 0, depth = 0, free_frame = 0;
    const Load* loads_end = nullptr;
    const uint32_t* calls_end = nullptr;
  };

  // Gives the kind of the last step that it looked at.
  ReductionTable::Kind parse_round(std::span<const Token> tokens, Progress& progress);
  bool finish_round(const AttributeInput& input, const Progress& progress);

  ReductionTable table_;
  Machine& machine_;
  TokenLoader& tokens_;
  std::vector<Entry> stack_;
  std::array<Load, kRoundSteps> loads_{};
  std::array<uint32_t, kRoundSteps*(ReductionTable::kCallHeader + ReductionTable::kLongestRule)> calls_{};
};

}  // namespace shiftwork::attributes
