#pragma once

#include <string>

#include "engine/block/options.h"

namespace shiftwork {

// One line of a --rejects file, with its line end.
std::string reject_json_line(const Reject& reject);

}  // namespace shiftwork
