#pragma once

#include <string>

#include "tablegen/report/counterexamples.h"

namespace shiftwork {

// Whole lines, for people.
std::string conflict_text(const ParserModel& model, const Counterexample& example);

}  // namespace shiftwork
