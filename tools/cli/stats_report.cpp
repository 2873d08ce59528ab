#include "tools/cli/stats_report.h"

#include <fmt/format.h>

#include <algorithm>

#include "tools/cli/progress_bar.h"

namespace shiftwork::cli {
namespace {

constexpr std::pair<std::string_view, double Phases::*> kPhaseNames[] = {
    {"load", &Phases::load},         {"read", &Phases::read}, {"scan", &Phases::scan},   {"parse", &Phases::parse},
    {"evaluate", &Phases::evaluate}, {"emit", &Phases::emit}, {"write", &Phases::write}, {"wait", &Phases::wait}};

double ratio(double part, double whole) { return whole > 0 ? part / whole : 0; }

}  // namespace

std::string stats_summary(const Stats& stats) {
  return fmt::format("{} accepted, {}; {} in {:.2f} s", counted(stats.accepted, "record"),
                     counted(stats.rejected, "reject"), byte_amount(stats.bytes), stats.wall_seconds);
}

std::string stats_table(const Stats& stats) {
  double total = 0;
  for (auto [name, phase] : kPhaseNames) total += stats.phases.*phase;
  std::string table = "phase       seconds  share\n";
  for (auto [name, phase] : kPhaseNames) {
    double seconds = stats.phases.*phase;
    table += fmt::format("{:<9} {:9.4f} {:5.1f}%\n", name, seconds, 100 * ratio(seconds, total));
  }
  table +=
      fmt::format("wall      {:9.4f}  {}/s", stats.wall_seconds, byte_amount(ratio(stats.bytes, stats.wall_seconds)));
  if (stats.tokens) table += fmt::format(", {:.1f} million tokens/s", ratio(*stats.tokens, stats.wall_seconds) / 1e6);
  return table + fmt::format("\n{}, {} kernel, {} tables, {:.2f}% of the records on the fast path",
                             counted(stats.threads, "thread"), stats.kernel, stats.table_encoding,
                             100 * ratio(stats.fast_path_records, stats.accepted + stats.rejected));
}

std::string stats_json(const Stats& stats) {
  std::string phases;
  for (auto [name, phase] : kPhaseNames) {
    phases += fmt::format(R"({}"{}":{:.9f})", phases.empty() ? "" : ",", name, stats.phases.*phase);
  }
  return fmt::format(R"({{"records":{},"accepted":{},"rejected":{},"bytes":{},{}"threads":{},"kernel":"{}",)"
                     R"("table_encoding":"{}","fast_path_records":{},"wall_seconds":{:.9f},"serial_seconds":{:.9f},)"
                     R"("phases":{{{}}}}})",
                     stats.accepted + stats.rejected, stats.accepted, stats.rejected, stats.bytes,
                     stats.tokens ? fmt::format(R"("tokens":{},)", *stats.tokens) : "", stats.threads, stats.kernel,
                     stats.table_encoding, stats.fast_path_records, stats.wall_seconds, stats.serial_seconds, phases);
}

}  // namespace shiftwork::cli
