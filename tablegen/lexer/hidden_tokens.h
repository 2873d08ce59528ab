#pragma once

#include <vector>

#include "tablegen/lexer/pattern_union.h"

namespace shiftwork {

// Warns of each token that, somewhere in the rules, loses every tie to one other pattern.
void warn_of_hidden_tokens(const Grammar& grammar, const PatternSet& set, const LrTable& lr,
                           std::vector<Diagnostic>& warnings);

}  // namespace shiftwork
