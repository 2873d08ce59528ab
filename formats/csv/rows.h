// A first look at delimited text: enough to find its delimiter and its header. The grammar reads the rows.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork {

struct Row {
  std::vector<std::string> cells;  // none where a quote is misplaced; the row is then one line
  size_t begin = 0, end = 0;       // the end is past the line end
};

struct TableStart {
  char delimiter = ',';
  std::optional<Row> header;  // the first row of the table, if it has any
  size_t title_rows = 0;      // above it
  size_t agreeing_rows = 0;   // those looked at that have the header's width, itself included
};

// `text` ends with a whole line. `line_end` is LF, or CR in a file that has no LF.
TableStart find_table_start(std::string_view text, char line_end, std::optional<char> delimiter, bool find_title);

}  // namespace shiftwork
