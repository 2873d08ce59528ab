// The LR table of a purely synthesized grammar, in a form that runs without branches.
//
// A rule that only copies one child's attributes needs no code: its node shares the child's frame. The parser's state
// is the last transition taken, which tells the two top LR states, so whole chains of such rules with one symbol are
// run when the table is built. A transition's steps are found by adding, with no lookup: the row of the state that it
// leaves, the column of its symbol, and the next token. Rows are displaced so that no two transitions meet.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "engine/attributes/token_loader.h"
#include "engine/tables/attribute_program.h"

namespace shiftwork::attributes {

struct ReductionTable {
  enum class Kind : uint8_t { kReduce, kShift, kAccept, kError };

  // A shift or a reduction.
  struct Step {
    uint32_t top_row = 0;  // of the top state, after the folded chain
    uint32_t column = 0;   // of what is pushed
    uint16_t rule = 0;
    int8_t below = 0;          // minus the entries popped
    uint8_t frame_source = 0;  // the N of the $N whose frame it gets; one past the last for a new frame
    uint8_t frame_size = 0;    // of a new frame
    uint8_t call_size = 0;     // 0 where there is no code to run
    uint8_t loads_token = 0;
    Kind kind = Kind::kError;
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

  std::vector<Step> steps;  // those of the start state come first
  std::vector<RuleCode> rules;
};

}  // namespace shiftwork::attributes
