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
};

// In the order of the rules.
std::vector<Advice> advise(const LrTable& lr, const Profile& profile);

}  // namespace shiftwork
