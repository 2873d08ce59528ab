// One layout's scan of a block, read a line at a time.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "engine/frame/open_block.h"
#include "engine/scan/scanner.h"

namespace shiftwork {

class LineScan {
 public:
  struct Line {
    std::span<const uint8_t> marks;
    const char* text;           // what positions count from
    const uint32_t* positions;  // marks[N] stands at positions[N + 1]
  };

  // A grammar's table marks where each line begins. A pattern's does not, and holds for valid UTF-8 only.
  LineScan(OpenBlock& block, const ScanTable& table, bool of_grammar, Kernel kernel);

  // The scan waits for the first line that is asked for, since a later layout may never be needed.
  void begin_block(uint64_t end) {
    end_ = end;
    start_ = kUnlimited;
  }
  // Nothing unless the scan saw just this text as a line. Lines are asked for in order.
  std::optional<Line> line_at(uint64_t begin, std::string_view text);

 private:
  void scan_from(uint64_t start);

  OpenBlock& block_;
  const ScanTable& table_;
  bool of_grammar_, needs_utf8_check_ = false;
  Scanner scanner_;
  Marks marks_;
  uint64_t start_ = kUnlimited, end_ = 0;
  uint32_t next_mark_ = 0;
};

}  // namespace shiftwork
