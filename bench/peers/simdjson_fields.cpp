// Copies id, type and actor.name of each JSON line to the file in the second argument, with simdjson's On-Demand.
// It stops at the last of the three, and does not check what it skips.
#include <simdjson.h>

#include <string>

#include "bench/peers/peer.h"

int main(int argc, char** argv) {
  int file = peer::open_input(argc, argv);
  std::FILE* output = argc == 3 ? std::fopen(argv[2], "w") : nullptr;
  if (output == nullptr) peer::fail("the second argument must be a file that can be written");
  simdjson::ondemand::parser parser;
#ifdef SIMDJSON_THREADS_ENABLED
  parser.threaded = false;
#endif
  std::string lines;
  peer::for_each_block(file, [&](std::string_view text) {
    lines.clear();
    size_t batch_size = std::max(text.size(), peer::kBufferSize);
    simdjson::ondemand::document_stream documents = parser.iterate_many(text.data(), text.size(), batch_size);
    for (auto document : documents) {
      simdjson::ondemand::object event = document.get_object();
      lines.append(R"({"id":)").append(event["id"].raw_json_token().value());
      lines.append(R"(,"type":)").append(event["type"].raw_json_token().value());
      lines.append(R"(,"actor.name":)").append(event["actor"]["name"].raw_json_token().value()).append("}\n");
      ++peer::records;
    }
    std::fwrite(lines.data(), 1, lines.size(), output);
  });
  if (std::fclose(output) != 0) peer::fail("cannot write the output");
  return peer::print_count();
}
