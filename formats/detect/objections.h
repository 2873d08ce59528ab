// Some grammars take almost any text. Each of these says whether a trial's records speak against its format.
#pragma once

#include "formats/detect/trial.h"

namespace shiftwork {

bool speaks_against_syslog(const Trial& trial);
bool speaks_against_logfmt(const Trial& trial);
bool speaks_against_table(const Trial& trial);
// Whether the first row of a table looks like the others.
bool header_looks_like_data(const Trial& trial);

}  // namespace shiftwork
