#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "shiftwork/job_options.h"

namespace shiftwork::cli {

// "1,234,567 records"
std::string counted(uint64_t count, std::string_view noun);
// "2.4 MB"
std::string byte_amount(double bytes);

// Shows up on standard error once a run has lasted a moment, and is wiped at the end.
class ProgressBar {
 public:
  ~ProgressBar();

  void update(const JobProgress& progress);

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now(), shown_ = start_;
};

}  // namespace shiftwork::cli
