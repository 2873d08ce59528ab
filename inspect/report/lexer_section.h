#pragma once

#include "inspect/report/analysis.h"

namespace shiftwork {

// How the grammar's text is scanned, and which of its tokens are slow or can never match. It must have a lexer.
ExtraSection lexer_section(const ParserModel& model);

}  // namespace shiftwork
