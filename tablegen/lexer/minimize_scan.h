#pragma once

#include "engine/tables/scan_table.h"

namespace shiftwork {

// The same marks for every input, from the fewest states and byte classes.
ScanTable minimize_scan_table(const ScanTable& table);

}  // namespace shiftwork
