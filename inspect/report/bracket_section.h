#pragma once

#include "inspect/report/analysis.h"

namespace shiftwork {

// Whether the grammar has a bracket automaton and what that can do, or which rule prevents it.
ExtraSection bracket_section(const ParserModel& model);

}  // namespace shiftwork
