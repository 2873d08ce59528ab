// The LR table of a purely synthesized grammar, in a form that runs without branches.
//
// A rule that only copies one child's attributes needs no code: its node shares the child's frame. The parser's state
// is the pair of the two top LR states, so whole chains of such rules with one symbol are run when the table is built.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/attributes/program.h"
#include "engine/attributes/token_loader.h"

namespace shiftwork::attributes {

struct ReductionTable {
  enum class Stop : uint8_t { kNo, kAccept, kError };

  // A shift or a reduction.
  struct Step {
    uint32_t top_row = 0;  // the top state after the folded chain, as a row of `next_pair`
    uint16_t rule = 0;
    uint16_t symbol = 0;      // what is pushed
    uint16_t frame_size = 0;  // of the new frame, if it gets one
    uint8_t pops = 0;
    uint8_t frame_source = 0;  // the N of the $N whose frame it gets; pops + 1 for a new one
    uint8_t call_size = 0;     // 0 where there is no code to run
    uint8_t advance = 0;       // 1 for a shift
    uint8_t loads_token = 0;
    Stop stop = Stop::kError;
  };

  // A call is the rule's number, and then the frames that its code reaches.
  static constexpr uint32_t kCallHeader = 1 + kOwnFrame + 1;
  static constexpr uint32_t kLongestRule = 64;

  struct RuleCode {
    const Instruction *begin = nullptr, *end = nullptr;
    uint32_t call_size = 0;
  };

  // Nothing if the grammar is too large.
  static std::optional<ReductionTable> build(const LrTable& lr, const AttributeProgram& program,
                                             const TokenLoader& tokens);

  std::vector<Step> steps;          // pair + terminal; the first pair is 0
  std::vector<uint32_t> next_pair;  // row + symbol
  std::vector<RuleCode> rules;
};

}  // namespace shiftwork::attributes
