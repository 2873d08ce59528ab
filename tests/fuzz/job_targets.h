// Fuzz targets that run a whole job. Each checks the central promise on what it can read.
#pragma once

#include "shiftwork/job_options.h"
#include "tests/fuzz/targets.h"

namespace shiftwork::test {

// Aborts unless the kernel and the block size leave the result as it is. False if that result is an error.
bool keeps_promise(JobOptions options, const std::string& text);

// A layout, the divider, and lines.
FuzzTarget layout_target();
// A --where condition, the divider, and JSON lines.
FuzzTarget where_target();
// The name of a built-in format, the divider, and a file as it is stored.
FuzzTarget input_target();

}  // namespace shiftwork::test
