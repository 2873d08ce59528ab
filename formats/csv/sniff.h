// Finds a table's dialect and its header, from the start of its text.
#pragma once

#include <optional>

#include "formats/csv/rows.h"

namespace shiftwork {

// What is settled before the text is looked at.
struct SniffSettings {
  Dialect dialect;  // the plain reading
  bool find_delimiter = true, find_escape = true, find_trim = true, may_drop_quote = true;
  bool has_header = true, find_title = true, pads = false;
};

struct TableStart {
  Dialect dialect;
  std::optional<Row> header;  // the first row of the table, if it has any
  size_t title_rows = 0;      // above it
  bool closes_rows = false;   // rows have a delimiter after their last cell, and the header has none
  bool header_resembles_data = false;
  std::vector<std::string> doubts;  // the evidence against this reading, each with the flag that settles it
};

TableStart find_table_start(const TableText& table, const SniffSettings& settings);

}  // namespace shiftwork
