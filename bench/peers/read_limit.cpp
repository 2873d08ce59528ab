// The least that any parser must do: read the files and find the end of every record.
#include "bench/peers/peer.h"

int main(int argc, char** argv) {
  std::vector<char> buffer(peer::kBufferSize);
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
