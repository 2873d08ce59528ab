#pragma once

#include <string>

#include "shiftwork/job.h"

namespace shiftwork::cli {

// None of these ends in a line feed.
std::string stats_summary(const JobStats& stats);
std::string stats_table(const JobStats& stats);

}  // namespace shiftwork::cli
