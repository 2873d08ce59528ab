// The options of a job that change or choose records: --comment, --unpack and --where.
#pragma once

#include "engine/query/where.h"
#include "formats/corpus/corpus.h"

namespace shiftwork {

// Puts them into `run`, and returns the last if it is given. Throws Error where they do not fit the format.
std::shared_ptr<const Where> choose_records(const JobOptions& options, Corpus& corpus, RunOptions& run);

}  // namespace shiftwork
