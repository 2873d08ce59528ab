// One opened input with all that its head revealed.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/input/source.h"
#include "engine/tables/table_set.h"

namespace shiftwork {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

enum class InputKind : uint8_t { kText, kNames, kTokens };

// A cell of a %columns grammar.
struct Column {
  std::string name;
  // Replaces the type of the cell's conversion. An empty cell is then null.
  std::optional<Conversion::Type> type;
  bool decimal_comma = false;  // replaces that of the conversion too
};

struct Input {
  std::string name;
  std::shared_ptr<Source> source;
  std::shared_ptr<const TableSet> tables;  // inputs of one run may differ, as CSV files do in their delimiters
  InputKind kind = InputKind::kText;
  uint64_t first_offset = 0;  // after any byte-order mark and header
  uint64_t first_line = 1;    // the number of the line there
  bool lone_cr = false;       // a CR by itself ends a line
  std::vector<Column> columns;
  bool pads_rows = false;          // cells that a row lacks are null
  char closing_delimiter = 0;      // if not 0, a row may have it after its last cell
  bool encoding_is_known = false;  // from the user or a byte-order mark, so that the text has no say in it
  bool prolog_is_applied = false;  // an XML document's declarations have had their effect on `source`
};

}  // namespace shiftwork
