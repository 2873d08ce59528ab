// Finds the lines of a block, and tells for most whether they start a record, eight lines side by side.
//
// A pattern's steps wait for each other and end unpredictably, which costs more than the scan if lines are taken one
// by one. StartingLines defines the result, and judges whatever is unusual.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "engine/base/arena.h"
#include "engine/block/block_parser.h"
#include "engine/frame/starting_lines.h"

namespace shiftwork {

class LineSurvey {
 public:
  enum Verdict : uint8_t { kNo, kYes, kUnsure };

  LineSurvey(const BlockContext& context, const StartingLines& lines);

  // Takes the lines of `text` but for the last few.
  void look_at(std::string_view text);
  size_t size() const { return size_; }
  // Where the line after `line` begins.
  uint32_t after(size_t line) const { return begins_.data()[line + 1]; }
  // For any line but the first.
  Verdict starts_record(size_t line) const { return static_cast<Verdict>(starts_.data()[line]); }

 private:
  // At 256 * row + byte: the next row. The first rows stand for the verdicts and lead to themselves.
  using Rows = std::vector<uint16_t>;

  void find_lines(std::string_view text);
  void heed_joins(const char* text);
  // A few more entries than `lines`, where they begin, must be readable and lie in the text.
  static void judge(const Rows& rows, const char* text, std::span<const uint32_t> lines, RawBuffer<uint8_t>& verdicts);

  const StartingLines& lines_;
  Rows start_rows_, join_rows_;
  RawBuffer<uint32_t> begins_;
  RawBuffer<uint32_t> joinable_, begins_before_;  // the lines that %join may keep from starting a record
  RawBuffer<uint8_t> starts_, joins_;
  size_t size_ = 0;
};

}  // namespace shiftwork
