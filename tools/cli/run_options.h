// What the commands share that read a corpus into a writer of their own.
#pragma once

#include "formats/job/job_state.h"
#include "tools/cli/job_flags.h"
#include "tools/cli/job_report.h"

namespace shiftwork::cli {

// The flags for inputs, threads, blocks, limits and rejects.
inline std::vector<Option> run_options() { return options_of(JobFlag::Group::kInput); }

// Throws a usage error if a file that the command writes is one of `inputs`, or if two of them are the same file.
void check_output_paths(const Arguments& arguments, const std::vector<std::string>& inputs);

// A corpus as the command line describes it.
class Run {
 public:
  // `format` and `files` name the command's positionals.
  Run(const Arguments& arguments, std::string_view format, std::string_view files);

  Job::State& job() { return job_; }
  const std::shared_ptr<const TableSet>& tables() { return job_.corpus().tables(); }
  // May be changed before parse().
  RunOptions& options() { return job_.run_options(); }

  // Parses it all, shows progress, reports rejects and finishes the writer. Past --max-rejects it throws instead.
  Stats parse(RecordWriter& writer);

 private:
  JobReport report_;
  Job::State job_;
};

inline int exit_status(const Stats& stats) { return stats.rejected > 0 ? kExitRejects : kExitOk; }

}  // namespace shiftwork::cli
