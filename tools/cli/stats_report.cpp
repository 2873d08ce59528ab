#include "tools/cli/stats_report.h"

#include <fmt/format.h>

#include <algorithm>

#include "tools/cli/progress_bar.h"

namespace shiftwork::cli {
namespace {

double ratio(double part, double whole) { return whole > 0 ? part / whole : 0; }

}  // namespace

std::string stats_summary(const JobStats& stats) {
  std::string written =
      stats.written == stats.accepted ? "" : fmt::format(", {} written", counted(stats.written, "record"));
  return fmt::format("{} accepted, {}{}; {} in {:.2f} s", counted(stats.accepted, "record"),
                     counted(stats.rejected, "reject"), written, byte_amount(stats.bytes), stats.wall_seconds);
}

std::string stats_table(const JobStats& stats) {
  double total = 0;
  for (auto [name, seconds] : stats.phases) total += seconds;
  std::string table = "phase       seconds  share\n";
  for (auto [name, seconds] : stats.phases) {
    table += fmt::format("{:<9} {:9.4f} {:5.1f}%\n", name, seconds, 100 * ratio(seconds, total));
  }
  table +=
      fmt::format("wall      {:9.4f}  {}/s", stats.wall_seconds, byte_amount(ratio(stats.bytes, stats.wall_seconds)));
  if (stats.tokens) table += fmt::format(", {:.1f} million tokens/s", ratio(*stats.tokens, stats.wall_seconds) / 1e6);
  uint64_t records = stats.accepted + stats.rejected;
  table += fmt::format("\n{}, {} kernel, {} tables, {:.2f}% of the records on the fast path",
                       counted(stats.threads, "thread"), stats.kernel, stats.table_encoding,
                       100 * ratio(stats.fast_path_records, records));
  if (!stats.tokens) table += fmt::format(", {:.2f}% with a cached shape", 100 * ratio(stats.cached_shapes, records));
  for (const auto& [reason, count] : stats.slow_reasons) {
    table += fmt::format("\n{} off the fast path: {}", counted(count, "record"), reason);
  }
  for (const std::string& note : stats.notes) table.append("\n").append(note);
  return table;
}

}  // namespace shiftwork::cli
