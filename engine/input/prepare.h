// Finds out from an input's head how it is stored.
#pragma once

#include "engine/input/input.h"

namespace shiftwork {

// Decompresses and transcodes as needed, and fills in `kind` (text or tokens), `first_offset` and `lone_cr`.
// `encoding` is from encoding_named(), and gives way to a byte-order mark. Throws Error.
Input prepare_input(std::string name, std::shared_ptr<Source> stored, const std::string& encoding = "UTF-8");

}  // namespace shiftwork
