#pragma once

#include <vector>

#include "tools/cli/run_options.h"

namespace shiftwork::cli {

struct CorpusSample {
  std::vector<uint16_t> sentences;  // each closed by kEndToken
  Stats stats;
};

// The first accepted records of the run, up to the one that reaches `tokens`.
CorpusSample read_sample(Run& run, size_t tokens);

}  // namespace shiftwork::cli
