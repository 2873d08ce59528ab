// What the peers share. Each reads the file named by its first argument and prints the number of records it accepted.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string_view>
#include <vector>

namespace peer {

// Small enough to stay in the second-level cache.
constexpr size_t kBufferSize = 256 << 10;
// Bytes after a block that may be read.
constexpr size_t kPadding = 64;

inline uint64_t records = 0;

[[noreturn]] inline void fail(const char* cause) {
  std::fprintf(stderr, "after %llu records: %s\n", static_cast<unsigned long long>(records), cause);
  std::exit(EXIT_FAILURE);
}

inline int open_input(int argc, char** argv) {
  int file = argc > 1 ? open(argv[1], O_RDONLY) : -1;
  if (file < 0) fail("the first argument must be a file that can be read");
  return file;
}

inline size_t read_some(int file, void* buffer, size_t size) {
  ssize_t got = read(file, buffer, size);
  if (got < 0) fail("cannot read the input");
  return got;
}

inline int print_count() {
  std::printf("%llu\n", static_cast<unsigned long long>(records));
  return EXIT_SUCCESS;
}

// Keeps the compiler from dropping the work that made `value`.
template <class T>
void keep(const T& value) {
  asm volatile("" : : "r"(&value) : "memory");
}

// Hands out the file in runs of whole lines.
template <class Take>
void for_each_block(int file, Take take) {
  std::vector<char> buffer(kBufferSize + kPadding);
  size_t filled = 0;
  while (size_t got = read_some(file, buffer.data() + filled, buffer.size() - kPadding - filled)) {
    std::string_view text(buffer.data(), filled + got);
    size_t whole = text.rfind('\n') + 1;
    if (whole > 0) take(text.substr(0, whole));
    filled = text.size() - whole;
    std::memmove(buffer.data(), buffer.data() + whole, filled);
    if (filled + kPadding == buffer.size()) buffer.resize(2 * buffer.size());
  }
}

}  // namespace peer
