// The bytes of one input, readable at any offset by several workers at once.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

namespace shiftwork {

// A file is read in place. A stream (a pipe, or what is decompressed or transcoded) keeps a window: it reads as
// far as anyone asks, and a bounded distance ahead, and forgets what was released.
class Source {
 public:
  // Thrown by read() for bytes that a stream has forgotten.
  struct Released {};

  virtual ~Source() = default;

  // Fills `buffer`, or less of it at the end of the input. Waits for a stream. Throws Error.
  virtual size_t read(uint64_t offset, std::span<char> buffer) = 0;
  // The smaller of `limit` and the input's length; for a file, its length when opened, though read() goes on
  // beyond that if it has grown. Waits for a stream. Works after release() and close().
  virtual uint64_t length_up_to(uint64_t limit) = 0;
  // Whether it is read in place, so that its length is known and a part can be read without the rest.
  virtual bool seekable() const = 0;

  // Nothing before `offset` is needed again.
  virtual void release(uint64_t /*offset*/) {}
  // Nothing is needed again. Wakes waiting readers, for which the input then ends. Safe beside any other call.
  virtual void close() {}
  // Once the end was reached: why the input ended before it should have, if it did.
  virtual std::optional<std::string> damage() const { return std::nullopt; }
  // How many bytes of the stored file lie behind `offset`, for showing progress.
  virtual uint64_t stored_offset(uint64_t offset) const { return offset; }
};

}  // namespace shiftwork
