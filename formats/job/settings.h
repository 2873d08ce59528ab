// From the public options to those of the engine. All throw Error for options that make no sense.
#pragma once

#include "formats/corpus/corpus.h"
#include "shiftwork/job_options.h"

namespace shiftwork {

RunOptions engine_options(const JobOptions& options);
CorpusSettings corpus_settings(const JobOptions& options);
std::vector<CorpusItem> corpus_items(const JobOptions& options);

}  // namespace shiftwork
