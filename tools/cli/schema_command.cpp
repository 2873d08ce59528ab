#include <fmt/format.h>

#include <algorithm>

#include "shiftwork/schema.h"
#include "tools/cli/job_flags.h"
#include "tools/cli/job_report.h"
#include "tools/cli/stats_report.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

std::string short_example(std::string example) {
  constexpr size_t kShown = 40;
  if (example.size() <= kShown) return example;
  size_t size = kShown;
  while (size > 0 && (example[size] & 0xC0) == 0x80) --size;
  return example.substr(0, size) + "...";
}

std::string schema_table(const Schema& schema) {
  std::vector<std::array<std::string, 4>> rows{{"field", "type", "nulls", "example"}};
  for (const Schema::Field& field : schema.fields) {
    rows.push_back(
        {printable(field.path), field.type, std::to_string(field.nulls), printable(short_example(field.example))});
  }
  std::array<size_t, 3> widths{};
  for (const auto& row : rows) {
    for (size_t i = 0; i < widths.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string table;
  for (const auto& row : rows) {
    table += fmt::format("{:{}}  {:{}}  {:>{}}{}{}\n", row[0], widths[0], row[1], widths[1], row[2], widths[2],
                         row[3].empty() ? "" : "  ", row[3]);
  }
  return table;
}

int run_schema(const Arguments& arguments) {
  using enum JobFlag::Group;
  JobOptions options = typed_job(arguments, {kGrammar, kRecords, kInput}, "FORMAT", "FILE");
  options.output = arguments.text("--output");
  JobReport report(arguments);
  Schema schema = infer_schema(report.watching(std::move(options)));
  report.conclude(schema.stats);
  if (!arguments.has("--output")) print_result(schema_table(schema));
  if (schema.stats.rejected > 0 || !arguments.has("--quiet")) print_note(stats_summary(schema.stats));
  return schema.stats.rejected > 0 ? kExitRejects : kExitOk;
}

std::vector<Option> whole_record_options() {
  std::vector<Option> options = options_of(JobFlag::Group::kRecords);
  std::erase_if(options, [](const Option& option) {
    return option.names == "--select" || option.names == "--where" || option.names == "--shard";
  });
  return options;
}

const bool schema_registered = add_command({
    "schema",
    "Show the types that fit all records, or write them for --types @FILE",
    grammar_options("FORMAT") +
        std::vector<Option>{
            {.names = "FILE",
             .help = "Files, folders or archives, compressed or not; default standard input",
             .repeated = true},
            {"-o,--output", "FILE", "Write the types there, for --types @FILE"},
            {"-q,--quiet", "", "Show no progress, and no summary unless there are rejects"},
        } +
        whole_record_options() + options_of(JobFlag::Group::kInput),
    {
        "shiftwork schema csv orders.csv",
        "shiftwork schema jsonl events/ --types zip:text -o events.types",
    },
    run_schema,
});

}  // namespace
}  // namespace shiftwork::cli
