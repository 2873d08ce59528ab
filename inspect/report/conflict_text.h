#pragma once

#include <string>

#include "inspect/report/counterexamples.h"

namespace shiftwork {

// Whole lines, for people.
std::string conflict_text(const ParserModel& model, const Counterexample& example);

}  // namespace shiftwork
