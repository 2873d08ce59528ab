// The lexer's current mode, and those that it will return to.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/tables/lexer_table.h"

namespace shiftwork {

class ModeStack {
 public:
  explicit ModeStack(const LexerTable& table) : table_(table) {}

  void reset() {
    current_ = kMainMode;
    suspended_.clear();
  }

  // Makes the changes of a match at `at`. False, with the changes so far, if one pops where nothing was pushed.
  bool follow(const LexerAction& action, size_t at) {
    for (const ModeChange& change : action.changes) {
      if (change.kind == ModeChange::kPop) {
        if (suspended_.empty()) return false;
        current_ = suspended_.back().mode;
        suspended_.pop_back();
        continue;
      }
      if (change.kind == ModeChange::kPush) suspended_.push_back({current_, at});
      current_ = change.mode;
    }
    return true;
  }

  // Only for a lexer that has modes.
  const LexerMode& current() const { return table_.modes[current_]; }
  bool in_main() const { return current_ == kMainMode; }
  size_t depth() const { return suspended_.size(); }
  // Where the last push that is not yet popped happened.
  size_t pushed_at() const { return suspended_.back().at; }

 private:
  struct Suspended {
    uint32_t mode;
    size_t at;
  };

  const LexerTable& table_;
  uint32_t current_ = kMainMode;
  std::vector<Suspended> suspended_;
};

}  // namespace shiftwork
