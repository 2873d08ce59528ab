// A flex file cut into its parts, with patterns and code still as text.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "tablegen/grammar/grammar.h"

namespace shiftwork::flex {

struct WrittenRule {
  std::vector<uint32_t> conditions;  // in which it is active
  std::string pattern;               // empty for <<EOF>>
  std::string action;
  SourceLocation where;
};

struct Sections {
  std::vector<std::string> conditions{"INITIAL"};
  std::map<std::string, std::string, std::less<>> definitions;
  std::vector<WrittenRule> rules;
  std::string code;   // all that stands outside the actions
  WrittenRule entry;  // its action is the code before the first rule
  bool ignores_case = false, has_default_rule = true;
};

// Of `file`, only the name and the source are used. Throws GrammarError.
Sections read_sections(const Grammar& file);

}  // namespace shiftwork::flex
