// What a person sees of a running job: its progress, and the first few rejects.
#pragma once

#include "shiftwork/job.h"
#include "tools/cli/command.h"
#include "tools/cli/progress_bar.h"

namespace shiftwork::cli {

// Must outlive the job.
class JobReport {
 public:
  explicit JobReport(const Arguments& arguments) : arguments_(arguments) {}

  // The options, with handlers that report here.
  JobOptions watching(JobOptions options);
  // Throws Error if the run stopped at --max-rejects.
  void conclude(const JobStats& stats);

 private:
  const Arguments& arguments_;
  std::optional<ProgressBar> bar_;
  uint64_t rejects_ = 0;
};

}  // namespace shiftwork::cli
