// What differs between the kinds of %records: where records start and end, for the fast path and the slow one.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "engine/frame/open_block.h"
#include "engine/scan/scanner.h"
#include "engine/value/record.h"

namespace shiftwork {

// What a scan took for a record. It is one if the records before it turn out to end at `begin`.
struct Candidate {
  uint32_t begin, next;            // from the start of the scan: this record, and the one after it
  uint32_t first_mark, last_mark;  // at its start, and at the end of its last token
};

struct Scan {
  Marks marks;
  std::vector<Candidate> candidates;
};

class Framer {
 public:
  explicit Framer(OpenBlock& block) : block_(block) {}
  virtual ~Framer() = default;

  // Reads the block, and returns where its first record seems to start, or kUnlimited if none does.
  // `scanner` is null where there is none.
  virtual uint64_t guess_start(Scanner* scanner) = 0;
  // Scans from the record at `start` to the end of the block's last record, or as near as is cheap.
  virtual void scan(uint64_t start, Scanner& scanner, Scan& scan) = 0;
  // Accepts, rejects or skips what is at `start`, by the reference driver. Returns where the next record starts,
  // which is kUnlimited after the last.
  virtual uint64_t take(uint64_t start) = 0;

  // How far past the block's end to read at once.
  uint64_t overhang() const { return overhang_; }
  // Makes the next blocks read on far enough for records of this length.
  void note_length(uint64_t length) {
    overhang_ = std::max(overhang_, std::min(2 * length, block_.context().options.block_size + kLongOverhang));
  }

 protected:
  // Scans between the offsets. Where the input ends at `to`, `terminator` stands for that.
  Marks scan_window(Scanner& scanner, uint64_t from, uint64_t to, char terminator);
  // Where a scan that starts a little before the block first ends a record in it.
  uint64_t guess_by_lookback(uint32_t state);
  // Runs the reference driver from `start`, reading on as it asks. kNeedMore means that the record is too long.
  // A `reach` other than 0 stands in for the longest record.
  ReferenceDriver::Outcome parse_from(uint64_t start, ReferenceDriver::Request request, uint64_t reach = 0);
  // The longest match of any pattern at `at`, or of none and one byte long. Slides the window along.
  ReferenceLexer::Match match_anything(uint64_t at) { return match_anything(at, block_.tables().lexer->start_of_all); }
  ReferenceLexer::Match match_anything(uint64_t at, uint32_t start_state);
  // Slides the window to the end of the input, and returns that.
  uint64_t pass_to_end(uint64_t from);

  OpenBlock& block_;

 private:
  static constexpr uint64_t kLongOverhang = 64 << 10;
  uint64_t overhang_ = 512;
};

// Whether a line holds no record. Cells may be separated by tabs, so in a row those count as text.
bool is_blank(std::string_view line, bool tabs_are_text = false);

std::unique_ptr<Framer> make_line_framer(OpenBlock& block);
std::unique_ptr<Framer> make_row_framer(OpenBlock& block);
std::unique_ptr<Framer> make_starting_framer(OpenBlock& block);
std::unique_ptr<Framer> make_counted_framer(OpenBlock& block);
std::unique_ptr<Framer> make_ending_framer(OpenBlock& block);
std::unique_ptr<Framer> make_file_framer(OpenBlock& block);
std::unique_ptr<Framer> make_elements_framer(OpenBlock& block);

// How far before a block its parser may read.
constexpr uint64_t kLookback = 4 << 10;

}  // namespace shiftwork
