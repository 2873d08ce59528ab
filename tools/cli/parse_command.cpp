#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <chrono>

#include "engine/emit/writers.h"
#include "engine/writers/make_writer.h"
#include "formats/corpus/corpus.h"
#include "tablegen/grammar/spelling.h"
#include "tools/cli/grammar_options.h"
#include "tools/cli/run_options.h"
#include "tools/cli/stats_report.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

// In the order of OutputFormat.
std::vector<std::string> output_format_names() {
  return {"jsonl", "csv", "tsv", "parquet", "tree", "reductions", "none"};
}

void apply_extensions(std::string path, WriterOptions& options) {
  std::transform(path.begin(), path.end(), path.begin(), [](unsigned char c) { return std::tolower(c); });
  if (path.ends_with(".gz")) options.compression = Compression::kGzip;
  if (path.ends_with(".zst")) options.compression = Compression::kZstd;
  if (options.compression != Compression::kNone) path.erase(path.rfind('.'));
  if (path.ends_with(".csv")) options.format = OutputFormat::kCsv;
  if (path.ends_with(".tsv")) options.format = OutputFormat::kTsv;
  if (path.ends_with(".parquet")) options.format = OutputFormat::kParquet;
}

WriterOptions writer_options(const Arguments& arguments) {
  WriterOptions options{.raw_cells = arguments.has("--raw-cells")};
  apply_extensions(arguments.text("-o").value_or(""), options);
  if (std::optional<std::string> format = arguments.text("--to")) {
    std::vector<std::string> names = output_format_names();
    options.format = static_cast<OutputFormat>(std::find(names.begin(), names.end(), *format) - names.begin());
  }
  for (const std::string& list : arguments.all("--select")) {
    for (std::string& path : split_at_commas(list)) {
      if (path.empty()) throw_usage(fmt::format("--select takes a list such as a,b.c, not '{}'", list));
      options.select.push_back(std::move(path));
    }
  }
  return options;
}

// A field that no record can have is still null, as in any other record that lacks it, but is likely a mistake.
void warn_of_unknown_fields(const std::vector<std::string>& selected, Run& run) {
  std::optional<std::vector<std::string>> known = run.corpus().field_names(run.options());
  for (size_t i = 0; known && i < selected.size(); ++i) {
    const std::string& path = selected[i];
    auto leads_to_path = [&](const std::string& name) { return path == name || path.starts_with(name + "."); };
    if (std::any_of(known->begin(), known->end(), leads_to_path)) continue;
    print_warning(fmt::format("--select: there is no field '{}', so it is null{}", path, did_you_mean(path, *known)));
  }
}

int run_parse(const Arguments& arguments) {
  auto seconds_since = [start = std::chrono::steady_clock::now()] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  WriterOptions options = writer_options(arguments);
  Run run(arguments, "FORMAT", "FILE", /*compresses=*/true);
  double load_seconds = seconds_since();

  OutputFile output(arguments.text("-o").value_or("-"));
  output.hold(true);
  std::optional<OutputFile> stats_file;
  if (auto path = arguments.text("--stats-json")) stats_file.emplace(*path);
  if (!options.select.empty()) warn_of_unknown_fields(options.select, run);
  run.corpus().settle_options(run.options(), options);
  bool is_stream_of_text = !output.positional() && options.format != OutputFormat::kParquet;
  Stats stats = run.parse(*make_writer(options, output), /*finish_on_error=*/is_stream_of_text);
  stats.phases.load += load_seconds;
  stats.wall_seconds = seconds_since();

  if (stats_file) {
    stats_file->write(stats_json(stats) + '\n');
    stats_file->finish();
  }
  output.hold(false);
  output.finish();
  if (arguments.has("--stats")) print_note(stats_table(stats));
  if (stats.rejected > 0 || !arguments.has("--quiet")) print_note(stats_summary(stats));
  return exit_status(stats);
}

const bool parse_registered = add_command({
    "parse",
    "Turn files into records: JSON lines, CSV, TSV or Parquet",
    grammar_options("FORMAT") +
        std::vector<Option>{
            {.names = "FILE",
             .help = "Files or folders, plain, gzip or zstd; default standard input",
             .repeated = true},
            {"-o,--output", "FILE", "Write there; the extension implies --to, and a further .gz or .zst compresses"},
            {"--to", "KIND", "The output format; default jsonl", output_format_names()},
            {"--select", "FIELDS", "Only these fields, in this order, as a,b.c"},
            {"--with-source", "", "Add the fields file and line"},
            {"--raw-cells", "", "CSV and TSV: leave text that a spreadsheet would run as a formula as it is"},
            {"--timezone", "ZONE", "The zone of times that name none: UTC, +05:30, Europe/Berlin, ..."},
            {"--year", "Y", "The first record's year, for times that name none"},
            {"--shard", "K/N", "Do only the K-th of N parts"},
            {"--stats", "", "Show the time per phase"},
            {"--stats-json", "FILE", "Write the counts and the time per phase there"},
            {"-q,--quiet", "", "Show no progress, and no summary unless there are rejects"},
        } +
        run_options() + std::vector<Option>{table_encoding_option()},
    {
        "shiftwork parse auto server.log",
        "shiftwork parse access-log access.log -o out.jsonl --rejects bad.jsonl --stats",
        "shiftwork parse syslog /var/log/syslog.2.gz --year 2024 --timezone UTC -o syslog.parquet",
        "shiftwork parse csv sales.csv --types units:int --select region,units",
        "shiftwork parse 'pattern:%{date} %{pid:int} [%{level}] %{message}' logs/ --to csv",
    },
    run_parse,
});

}  // namespace
}  // namespace shiftwork::cli
