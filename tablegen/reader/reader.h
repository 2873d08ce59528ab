#pragma once

#include <string>

#include "tablegen/grammar/grammar.h"

namespace shiftwork {

// Both throw GrammarError. `file` is used in messages only.
Grammar read_lr_grammar(std::string source, std::string file);
Grammar read_bison_grammar(std::string source, std::string file);
// A .lr grammar in which the %defines of these names have these patterns instead, which may name the old ones.
Grammar read_lr_grammar_with(std::string source, std::string file, std::map<std::string, std::string> redefined);

}  // namespace shiftwork
