#include "shiftwork/job.h"
#include "tools/cli/job_flags.h"
#include "tools/cli/job_report.h"
#include "tools/cli/stats_report.h"
#include "tools/cli/terminal.h"

namespace shiftwork::cli {
namespace {

int run_parse(const Arguments& arguments) {
  using enum JobFlag::Group;
  JobOptions options = typed_job(arguments, {kGrammar, kOutput, kRecords, kInput}, "FORMAT", "FILE");
  options.output = options.output.value_or("-");
  JobReport report(arguments);
  JobStats stats = Job(report.watching(std::move(options))).run();
  report.conclude(stats);
  if (arguments.has("--stats")) print_note(stats_table(stats));
  if (stats.rejected > 0 || !arguments.has("--quiet")) print_note(stats_summary(stats));
  return stats.rejected > 0 ? kExitRejects : kExitOk;
}

const bool parse_registered = add_command({
    "parse",
    "Turn files into records: JSON lines, CSV, TSV or Parquet",
    grammar_options("FORMAT") +
        std::vector<Option>{
            {.names = "FILE",
             .help = "Files, folders or archives, compressed or not; default standard input",
             .repeated = true},
            {"--stats", "", "Show the time per phase, and why records left the fast path"},
            {"-q,--quiet", "", "Show no progress, and no summary unless there are rejects"},
        } +
        options_of(JobFlag::Group::kOutput) + options_of(JobFlag::Group::kRecords) + options_of(JobFlag::Group::kInput),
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
