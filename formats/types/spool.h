// Lets a pipe be read more than once.
#pragma once

#include <memory>

#include "engine/input/source.h"

namespace shiftwork {

// What a run releases goes to an unnamed file in TMPDIR, and close() does nothing. Where there is no room, the run
// goes on, and only reading those bytes again throws Error. Nothing of `source` may have been released yet.
std::shared_ptr<Source> spooled(std::shared_ptr<Source> source);

}  // namespace shiftwork
