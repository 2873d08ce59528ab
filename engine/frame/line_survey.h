// Finds the lines of a block, and tells for most whether they start a record, eight lines side by side.
//
// A pattern's steps wait for each other and end unpredictably, which costs more than the scan if lines are taken one
// by one. StartingLines defines the result, and judges whatever is unusual.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "engine/base/arena.h"
#include "engine/block/block_parser.h"

namespace shiftwork {

class LineSurvey {
 public:
  enum Verdict : uint8_t { kNo, kYes, kUnsure };

  explicit LineSurvey(const BlockContext& context);

  // Takes the lines of `text` but for the last few.
  void look_at(std::string_view text);
  size_t size() const { return size_; }
  // Where the line after `line` begins.
  uint32_t after(size_t line) const { return begins_.data()[line + 1]; }
  // For any line but the first.
  Verdict starts_record(size_t line) const { return static_cast<Verdict>(starts_.data()[line]); }

 private:
  // At row + byte: the next row. The first rows stand for the verdicts and lead to themselves.
  using Rows = std::vector<uint16_t>;

  void find_lines(std::string_view text);
  void judge(const Rows& rows, const char* text, RawBuffer<uint8_t>& verdicts);

  Rows start_rows_, join_rows_;
  RawBuffer<uint32_t> begins_;
  RawBuffer<uint8_t> starts_, joins_;
  size_t size_ = 0;
};

}  // namespace shiftwork
