// A worker's reused read buffer: one stretch of a source, addressed by the source's offsets.
#pragma once

#include <cstdint>
#include <string_view>

#include "engine/base/arena.h"
#include "engine/block/options.h"
#include "engine/input/input.h"

namespace shiftwork {

class Window {
 public:
  // Readable and writable bytes after end(). Lanes of equal length overshoot by up to this much.
  static constexpr size_t kSlack = 33 << 10;

  // With `cr_as_lf`, every CR reads as an LF, except through original().
  Window(const Input& input, std::pmr::memory_resource* memory, Phases& phases, bool cr_as_lf = false);

  // Empties the window and puts it at `offset`.
  void reset(uint64_t offset);
  // Reads until end() is `offset` or the input's end. Pointers into the window become invalid.
  void extend_to(uint64_t offset);
  // Lets go of what precedes `offset`. Pointers into the window become invalid.
  void drop_before(uint64_t offset);

  uint64_t begin() const { return begin_; }
  uint64_t end() const { return end_; }
  // Whether end() is the input's end.
  bool exhausted() const { return exhausted_; }
  char* at(uint64_t offset) const { return bytes_.data() + (offset - origin()); }
  const char* original(uint64_t offset) const {
    return cr_as_lf_ ? original_.data() + (offset - origin()) : at(offset);
  }
  std::string_view view(uint64_t from, uint64_t to) const { return {at(from), to - from}; }
  // The offset of the first `byte` at or after `from`, or end().
  uint64_t find(char byte, uint64_t from) const;

 private:
  // The offset that the buffers' first byte stands for. Bytes lie in their cache lines as they do in the file, because
  // Zen 3 reads five times slower into a buffer that is a few bytes ahead.
  uint64_t origin() const { return begin_ / 64 * 64; }
  void invalidate_pointers(size_t kept);

  const Input& input_;
  Phases& phases_;
  bool cr_as_lf_;
  RawBuffer<char> bytes_, original_;
  uint64_t begin_ = 0, end_ = 0;
  bool exhausted_ = false;
};

}  // namespace shiftwork
