// Whether the paths that flags name can be in any record.
#pragma once

#include "formats/corpus/corpus.h"

namespace shiftwork {

// Whether the path is one of the fields, or leads into one.
bool leads_from_any(const std::string& path, const std::vector<std::string>& fields);

// The fields to hold `paths` against, or nothing where records have their own. Files with a header each add theirs, for
// as long as a path is still unknown.
std::optional<std::vector<std::string>> known_fields(Corpus& corpus, const RunOptions& run,
                                                     const std::vector<std::string>& paths);

}  // namespace shiftwork
