// What a %columns grammar cannot say: a file's delimiter, and the names of its columns.
#pragma once

#include "engine/input/input.h"
#include "formats/load/format.h"

namespace shiftwork {

struct HeaderSettings {
  std::optional<char> delimiter;  // default: detected
  bool has_header = true;
  std::optional<uint64_t> skip_lines;  // default: as many as a title takes
  std::vector<Column> types;           // by name
};

// Fills in the input's columns, and moves its start to the first row of data. Returns the delimiter. Throws Error.
char read_header(Input& input, const HeaderSettings& settings, const WarningHandler& warn);

// The grammar `source` with another byte for its `%define DELIMITER ','`, or nothing if it has no such line.
std::optional<std::string> with_delimiter(std::string source, char delimiter);

}  // namespace shiftwork
