// How far the committed blocks reach in the current input, in bytes and in lines.
#pragma once

#include <optional>

#include "engine/batch/block_plan.h"

namespace shiftwork {

class Cursor {
 public:
  // Unknown at the start of a shard, until a block finds a record.
  std::optional<uint64_t> offset() const { return offset_; }
  const std::string& enclosing() const { return enclosing_; }
  uint64_t line() const { return line_; }
  bool is_before(uint64_t end) const { return offset_.value_or(0) < end; }

  void enter(const OpenInput& open, const Block& block) {
    if (block.first) {
      *this = {};
      offset_ = block.task.known_start;
      if (open.scan_from == open.input.first_offset) line_ = open.input.first_line;
    }
    // A shard counts lines from its own start, also where it had to parse what precedes it.
    if (block.task.begin == open.begin && open.scan_from != open.begin) lines_before_shard_ = line_ - 1;
  }

  // Nothing precedes the first block of a shard, so there the guess must be trusted.
  void trust_if_lost(const BlockResult& result) {
    if (!offset_ && result.start != kUnlimited) offset_ = result.start;
  }

  // For a reject of the block that starts here.
  void locate(Reject& reject) const {
    if (reject.line == 1) reject.column += column_;
    reject.line += line_ - 1 - lines_before_shard_;
  }

  void pass(const BlockResult& result) {
    offset_ = result.next;
    enclosing_ = result.next_enclosing;
    line_ += result.lines;
    column_ = result.next_column + (result.lines == 0 ? column_ : 0);
  }

 private:
  std::optional<uint64_t> offset_;
  std::string enclosing_;
  uint64_t line_ = 1, column_ = 0, lines_before_shard_ = 0;
};

}  // namespace shiftwork
