// Validates JSON lines with parse_many. Feeding it blocks that stay in cache saves the page faults of a whole file.
#include <simdjson.h>

#include "bench/peers/peer.h"

static_assert(peer::kPadding >= simdjson::SIMDJSON_PADDING);

int main(int argc, char** argv) {
  simdjson::dom::parser parser;
#ifdef SIMDJSON_THREADS_ENABLED
  parser.threaded = false;
#endif
  peer::for_each_block(peer::open_input(argc, argv), [&](std::string_view text) {
    simdjson::dom::document_stream documents;
    size_t batch_size = std::max(text.size(), peer::kBufferSize);
    if (parser.parse_many(text.data(), text.size(), batch_size).get(documents)) peer::fail("cannot start parsing");
    for (auto document : documents) {
      if (document.error()) peer::fail(simdjson::error_message(document.error()));
      ++peer::records;
    }
  });
  return peer::print_count();
}
