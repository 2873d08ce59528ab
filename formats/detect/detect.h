// Tells a file's format by trying the built-in ones on its head.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "formats/corpus/corpus.h"

namespace shiftwork {

// The built-in format that fits best, if any does.
std::optional<std::string> fitting_format(const std::string& head, const HeaderSettings& header = {});

// Gives the corpus the built-in format that fits its first input that is not empty, and each later file its own where
// that differs. Else throws an Error that says which came close, if any did, and where it failed.
void detect_format(Corpus& corpus);

}  // namespace shiftwork
