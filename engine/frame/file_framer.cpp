#include "engine/frame/file_framer.h"

#include "engine/scan/byte_vector.h"

namespace shiftwork {

std::unique_ptr<Framer> make_file_framer(OpenBlock& block) { return std::make_unique<FileFramer>(block); }

// False if there is too much.
bool FileFramer::read_all(uint64_t start) {
  uint64_t limit = start + block_.max_record_size();
  if (block_.context().input.source->length_up_to(limit + 1) > limit) return false;
  block_.read_to(limit + 1);
  return block_.window().end() <= limit;
}

void FileFramer::scan(uint64_t start, Scanner& scanner, Scan& scan) {
  if (!read_all(start)) return;
  scan.marks = scan_window(scanner, start, block_.window().end(), 0);
  const Marks& marks = scan.marks;
  auto last =
      static_cast<uint32_t>(find_at_least(marks.numbers + 1, block_.tables().scan->first_end_mark) - marks.numbers);
  if (last < marks.count && block_.ends_at(start + marks.positions[last])) {
    scan.candidates.push_back({0, marks.positions[last] + 1, 0, last});
  }
}

uint64_t FileFramer::take(uint64_t start) {
  if (!read_all(start)) return extend_to_end(block_.reject_oversize(start));
  uint64_t end = block_.window().end();
  if (block_.cut_short_at(end)) {
    block_.reject_cut_short(start, end);
  } else {
    block_.parse_whole(start, end);
  }
  return kUnlimited;
}

uint64_t FileFramer::extend_to_end(Reject& reject) {
  reject.record_length = pass_to_end(block_.window().end()) - reject.record_offset;
  return kUnlimited;
}

}  // namespace shiftwork
