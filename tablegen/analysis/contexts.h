// The stacks on which a nonterminal can be expected, or a rule reduced, as regular expressions over symbol names.
#pragma once

#include <string>
#include <vector>

#include "tablegen/grammar/grammar.h"

namespace shiftwork {

struct Contexts {
  // If the expressions would be too long to read, they are left as equations that mention `left(NAME)`.
  bool solved = true;
  std::vector<std::string> left;  // per symbol; empty but for useful nonterminals
  std::vector<std::string> lr0;   // per useful rule
};

Contexts find_contexts(const Grammar& grammar);

}  // namespace shiftwork
