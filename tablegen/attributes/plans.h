#pragma once

#include <vector>

#include "tablegen/attributes/dependencies.h"

namespace shiftwork::attributes {

// Kennedy and Warren's visit plans, for an absolutely acyclic grammar with these merged flows. A one-sweep grammar
// gets one visit per node. Empty if there would be too many.
std::vector<Visit> plan_visits(const AttributeGrammar& model, const std::vector<Flow>& flows);

}  // namespace shiftwork::attributes
