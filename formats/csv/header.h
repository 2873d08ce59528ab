// What a %columns grammar cannot say: a file's dialect, and the names of its columns.
#pragma once

#include "engine/input/input.h"
#include "formats/csv/dialect.h"

namespace shiftwork {

struct HeaderSettings {
  std::optional<char> delimiter, quote, escape;  // default: detected; 0 is none
  bool trim = false, pad = false;
  bool has_header = true;
  bool find_title = true;
  std::string comment;        // if not empty, lines that start so are no rows
  std::vector<Column> types;  // by name
};

HeaderSettings header_settings(const JobOptions& options);
// For a format without columns: throws Error if the options have any that only columns give a meaning.
void refuse_header_flags(const JobOptions& options);

// Fills in the input's columns and the tables of its dialect, and moves its start to the first row of data. Warns of
// each guess that is in doubt. Throws Error.
void read_header(Input& input, const HeaderSettings& settings, DialectTables& tables, const WarningHandler& warn);

}  // namespace shiftwork
