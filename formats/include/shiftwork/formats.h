// Formats by name, as on the command line. Link shiftwork::formats.
#pragma once

#include <string>

#include "shiftwork/tables.h"

namespace shiftwork {

// `format` is a built-in name, a layout, or the path of a .lr, .y or .lrt file. Throws Error.
// Only tables from here can read a header row, which CSV needs.
Tables open_format(const std::string& format);

}  // namespace shiftwork
