// --each, and the advice that leads to it.
#pragma once

#include <optional>
#include <string>

#include "formats/corpus/corpus.h"

namespace shiftwork {

// Makes the corpus's records those at `path` inside its present ones. Throws Error.
void use_inner_records(Corpus& corpus, const std::string& path);

// A warning for a run in which --each matched nothing, or whose few records were huge.
std::optional<std::string> each_advice(Corpus& corpus, const RunOptions& options, const Stats& stats);

}  // namespace shiftwork
