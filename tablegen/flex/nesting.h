// Nested comments and their like, whose depth a scanner counts in a variable.
#pragma once

#include <string>
#include <vector>

#include "tablegen/flex/cases.h"

namespace shiftwork::flex {

// A start condition with a rule that counts up, and one that counts down and may leave, gets a twin for the inner
// levels. Counting up pushes the twin, and counting down pops it. `rules` holds the cases of each rule.
void count_by_stack(std::vector<std::vector<ActionCase>>& rules, std::vector<std::string>& conditions);

}  // namespace shiftwork::flex
