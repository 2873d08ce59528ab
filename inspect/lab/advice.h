// Changes to a grammar that its profile suggests.
#pragma once

#include <string>
#include <vector>

#include "inspect/lab/profile.h"

namespace shiftwork {

struct Advice {
  std::string kind;  // "right-recursion" or "precedence-cascade"
  RuleId rule;
  std::string message;
  double expected_gain = 0;  // the share of the parser's steps that it can spare under the encoding in use
};

// In the order of the rules.
std::vector<Advice> advise(const TableSet& tables, const Profile& profile);

}  // namespace shiftwork
