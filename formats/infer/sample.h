#pragma once

#include <string>
#include <vector>

#include "formats/corpus/corpus.h"

namespace shiftwork::inference {

// Runs of whole lines, of which the first is the head of the first input. Lines that start with `comment` are left out.
// A pipe gives the same as a file. Throws Error.
std::vector<std::string> take_sample(Corpus& corpus, const std::string& comment);

}  // namespace shiftwork::inference
