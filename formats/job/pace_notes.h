#pragma once

#include <string>
#include <vector>

#include "engine/block/options.h"
#include "engine/tables/table_set.h"

namespace shiftwork {

// For --stats: the tokens that cost most on the fast path.
std::vector<std::string> pace_notes(const TableSet& tables, const Stats& stats);

}  // namespace shiftwork
