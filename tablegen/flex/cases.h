// A rule whose action looks at the match or the start condition, as several rules whose actions do not.
#pragma once

#include <string>
#include <vector>

#include "tablegen/flex/actions.h"
#include "tablegen/flex/keywords.h"

namespace shiftwork::flex {

// Where several cases fit, the first holds.
struct ActionCase {
  std::vector<uint32_t> conditions;
  std::vector<std::string> regexes;   // which the match fits as well
  bool replaces_pattern = false;      // the regexes alone say what it matches
  std::vector<std::string> excluded;  // regexes that it does not fit
  ActionMeaning meaning;

  bool operator==(const ActionCase&) const = default;
};

// `matches` is null for <<EOF>>. `keywords` are for an action that looks its match up.
std::vector<ActionCase> split_action(const WrittenRule& rule, const Dfa* matches, const Vocabulary& names,
                                     const Keywords& keywords, int64_t& budget);

}  // namespace shiftwork::flex
