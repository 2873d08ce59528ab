// What the kinds of records that consist of whole lines have in common.
#pragma once

#include "engine/frame/framer.h"

namespace shiftwork {

class LineFramer : public Framer {
 public:
  using Framer::Framer;

  uint64_t guess_start(Scanner* scanner) override;
  void scan(uint64_t start, Scanner& scanner, Scan& scan) override;
  uint64_t take(uint64_t start) override;

 protected:
  // Lists the candidates of a scan whose records end at line ends, up to the block's end.
  void find_lines(uint64_t start, Scan& scan) const;
  // Passes a run of NULs of any length, as log rotation leaves them.
  uint64_t pass_nuls(uint64_t from);
  // Slides the window to the end of the line at `from`. Returns where its text ends, and sets where its LF is.
  uint64_t pass_line(uint64_t from, uint64_t& line_end);
  // Where the text of a line stops, before CRs and NULs.
  uint64_t trim_line_end(uint64_t begin, uint64_t end) const;
  // Rejects the line at `begin` for its length, and returns where the next starts.
  // Where the next line starts, if the one at `begin` is a comment.
  std::optional<uint64_t> pass_comment(uint64_t begin);
  uint64_t take_oversize_line(uint64_t begin);
  uint64_t after_line(uint64_t line_end) const { return block_.ends_at(line_end) ? kUnlimited : line_end + 1; }

 private:
  void parse_between_nuls(uint64_t begin, uint64_t end);
};

}  // namespace shiftwork
