// The least that any parser must do: read the files and find the end of every record.
#include <array>

#include "bench/peers/peer.h"

int main(int argc, char** argv) {
  // Some processors read several times slower into a buffer that starts a few bytes into a page.
  alignas(4096) static std::array<char, peer::kBufferSize> buffer;
  for (; argc > 1; --argc, ++argv) {
    int file = peer::open_input(argc, argv);
    char terminator = std::string_view(argv[1]).ends_with(".tok") ? '\0' : '\n';
    while (size_t got = peer::read_some(file, buffer.data(), buffer.size())) {
      std::string_view text(buffer.data(), got);
      for (size_t at = text.find(terminator); at != text.npos; at = text.find(terminator, at + 1)) ++peer::records;
    }
    close(file);
  }
  return peer::print_count();
}
