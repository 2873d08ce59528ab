// Counts the requests and bytes per status in an access log, which may be compressed.
#include <shiftwork/formats.h>
#include <shiftwork/parse.h>

#include <iostream>
#include <map>

struct Totals {
  int64_t requests = 0, bytes = 0;
};

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: status_counts ACCESS_LOG");
  std::map<int64_t, Totals> by_status;

  shiftwork::ParseOptions options;
  options.on_batch = [&](std::span<const shiftwork::Value> records) {
    for (shiftwork::Value record : records) {
      if (record["status"].is_null()) continue;
      Totals& totals = by_status[record["status"].as_int()];
      totals.requests += 1;
      if (!record["bytes"].is_null()) totals.bytes += record["bytes"].as_int();
    }
  };
  shiftwork::ParseStats stats = shiftwork::parse_file(shiftwork::open_format("access-log"), argv[1], options);

  for (auto [status, totals] : by_status) {
    std::cout << status << ": " << totals.requests << " requests, " << totals.bytes << " bytes\n";
  }
  std::cout << stats.accepted << " accepted, " << stats.rejected << " rejected\n";
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
