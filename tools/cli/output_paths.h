#pragma once

#include <string>
#include <vector>

#include "tools/cli/command.h"

namespace shiftwork::cli {

// Throws a usage error if a file that a flag names for writing, or a redirected standard output is one of `inputs`, or
// if two of them are the same file.
void check_output_paths(const Arguments& arguments, const std::vector<std::string>& inputs, bool compresses = false);

}  // namespace shiftwork::cli
