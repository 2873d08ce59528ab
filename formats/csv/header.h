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

HeaderSettings header_settings(const JobOptions& options);
// For a format without columns: throws Error if the options have any that only columns give a meaning.
void refuse_header_flags(const JobOptions& options);

// Fills in the input's columns, and moves its start to the first row of data. Returns the delimiter. Throws Error.
char read_header(Input& input, const HeaderSettings& settings, const WarningHandler& warn);

// The grammar `source` with another byte for its `%define DELIMITER ','`, or nothing if it has no such line.
std::optional<std::string> with_delimiter(std::string source, char delimiter);

}  // namespace shiftwork
