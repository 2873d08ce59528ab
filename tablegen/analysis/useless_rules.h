#pragma once

#include "tablegen/grammar/grammar.h"

namespace shiftwork {

// The last step of reading: marks useless rules, moves them last and warns of them.
// Throws if the start symbol derives no sentence.
void set_aside_useless_rules(Grammar& grammar);

}  // namespace shiftwork
