// A first look at delimited text, for finding its dialect and its header. The grammar reads the rows.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/csv/dialect.h"

namespace shiftwork {

struct Row {
  std::vector<std::string> cells;  // none where a quote is misplaced; the row is then one line
  size_t begin = 0, end = 0;       // the end is past the line end

  // How many of the cells say something about the reading:
  size_t quoted = 0;
  size_t needing_quotes = 0;  // quoted, and they hold a delimiter, a quote or a line end
  size_t tightly_quoted = 0;  // the quote comes right after a delimiter
  size_t loosely_quoted = 0;  // blanks come before the quote
  size_t suspect = 0;         // not quoted, and they hold what would be a delimiter or a closing quote in another
};

struct TableText {
  std::string_view text;     // ends with a whole line
  char line_end = '\n';      // or CR, in a file that has no LF
  std::string_view comment;  // if not empty, lines that start so are no rows
};

// The first rows, without blank lines and comments.
std::vector<Row> split_rows(const TableText& table, const Dialect& dialect, size_t most);

// A number, an amount, a date or a time of day.
bool is_figure(const std::string& cell);

}  // namespace shiftwork
