// The packed tables' parser for one sentence whose tokens are not all known beforehand, because the lexer has to ask
// what may come next.
//
// Packed tables reduce before they notice that a token is wrong, and a lexer may then offer another. So each step
// logs what it overwrote, a shift empties the log, and a token that is refused is undone.
#pragma once

#include <cstdint>
#include <memory>
#include <memory_resource>
#include <span>
#include <vector>

#include "engine/packed/folded_image.h"

namespace shiftwork {

class SentenceFeed {
 public:
  // Ends the tokens given to feed().
  static constexpr uint16_t kStop = UINT16_MAX;
  // Why no later answer about this sentence means anything.
  enum class Trouble : uint8_t { kNone, kTooDeep, kEndless };

  static bool can_run(const LrTable& lr) {
    return lr.state_count() <= FoldedImage::kMaxStates && lr.terminal_count < kStop;
  }

  SentenceFeed(const PackedTables& tables, uint64_t max_depth, std::pmr::memory_resource* memory);

  // Starts a sentence. Without `derives`, reductions() stays empty.
  void reset(bool derives);
  // Takes tokens up to kStop or the first that cannot come next, and returns where it stopped.
  const uint16_t* feed(const uint16_t* tokens) {
    return derives_ ? run<true, false>(tokens) : run<false, false>(tokens);
  }
  // Shifts the token, or accepts the sentence if it is kEndToken. False, with nothing changed, if it cannot.
  bool push(uint32_t token) {
    const uint16_t tokens[] = {static_cast<uint16_t>(token), kStop};
    return feed(tokens) != tokens;
  }
  bool can_take(uint32_t token) {
    const uint16_t tokens[] = {static_cast<uint16_t>(token), kStop};
    return run<false, true>(tokens) != tokens;
  }

  // A state of the LR table whose lookaheads include every token that can come next.
  StateId top() const { return plain_.numbering().original[top_state()]; }
  Trouble trouble() const { return trouble_; }
  std::span<const RuleId> reductions() const { return {rules_.data(), at_.rules}; }

 private:
  // The stack ends at the state under the top one. `row` is the image's while folding, and else the top state.
  struct Place {
    uint32_t depth, row, rules;
  };
  struct Undo {
    uint32_t depth, rules;
    uint16_t row, overwritten;
  };

  template <bool kDerives, bool kTrial>
  const uint16_t* run(const uint16_t* token);
  template <bool kDerives, bool kTrial>
  bool folded_steps(const uint16_t*& tokens, size_t steps);
  bool plain_steps(const uint16_t*& token, size_t steps, bool is_trial);
  size_t make_room();
  bool unblock(const uint16_t* token);
  void undo();
  StateId top_state() const { return folding_ ? image_->top_state(at_.row, stack_[at_.depth]) : StateId{at_.row}; }

  const PlainTables& plain_;
  std::shared_ptr<FoldedImage> image_;
  uint64_t max_depth_;
  bool derives_ = false, folding_ = false;
  Trouble trouble_ = Trouble::kNone;
  Place at_{};
  size_t logged_ = 0;  // steps since the last shift
  std::pmr::vector<uint16_t> stack_;
  std::pmr::vector<Undo> log_;
  std::pmr::vector<RuleId> rules_;
};

}  // namespace shiftwork
