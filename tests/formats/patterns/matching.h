#pragma once

#include "formats/load/format.h"
#include "tests/support/catch.h"
#include "tests/support/parsing.h"

namespace shiftwork::test {

// The first format is followed by its --or.
inline SharedTables layout_tables(const std::vector<std::string>& formats, FormatSettings settings = {}) {
  settings.or_formats.assign(formats.begin() + 1, formats.end());
  return load_format_tables(formats[0], settings);
}

}  // namespace shiftwork::test
