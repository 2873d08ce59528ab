#pragma once

#include <string>

#include "formats/infer/column.h"

namespace shiftwork::inference {

// The text of a .lr grammar. The columns have their names.
std::string write_grammar(const LogLayout& layout);

// Cut short, and without what would not show in a comment.
std::string comment_text(std::string_view text, size_t longest);

}  // namespace shiftwork::inference
