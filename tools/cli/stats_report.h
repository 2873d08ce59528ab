#pragma once

#include <string>

#include "engine/block/options.h"

namespace shiftwork::cli {

// None of these ends in a line feed.
std::string stats_summary(const Stats& stats);
std::string stats_table(const Stats& stats);
std::string stats_json(const Stats& stats);

}  // namespace shiftwork::cli
