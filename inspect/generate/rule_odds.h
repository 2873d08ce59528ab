// How likely each rule is, so that random sentences end, and have a useful length.
#pragma once

#include <vector>

#include "tablegen/analysis/shortest.h"

namespace shiftwork {

struct RuleOdds {
  // Rules that need one of the `banned` terminals are never chosen. Throws Error if no sentence is left.
  RuleOdds(const Grammar& grammar, const std::vector<bool>& banned);

  ShortestDerivations shortest;
  std::vector<std::vector<RuleId>> rules;  // per symbol, those that can be used
  std::vector<std::vector<double>> odds;   // beside each of them
  double mean_length = 0;                  // of a sentence
};

}  // namespace shiftwork
