#pragma once

#include <string>

#include "tablegen/grammar/grammar.h"

namespace shiftwork {

// Both throw GrammarError. `file` is used in messages only.
Grammar read_lr_grammar(std::string source, std::string file);
Grammar read_bison_grammar(std::string source, std::string file);

}  // namespace shiftwork
