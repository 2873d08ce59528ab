#pragma once

#include <optional>
#include <string>
#include <vector>

namespace shiftwork {

struct OutputPath {
  std::string_view flag;
  std::optional<std::string> path;  // nothing is standard output
  bool compresses = false;          // whether .gz and .zst are honoured
};

// Throws a usage error if an output is one of `inputs`, or if two of them are the same file.
void check_output_paths(const std::vector<OutputPath>& paths, const std::vector<std::string>& inputs);

}  // namespace shiftwork
