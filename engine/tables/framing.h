// Where records start and end: a grammar's %records.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/tables/line_rules.h"
#include "engine/tables/lr_table.h"

namespace shiftwork {

enum class RecordKind : uint8_t {
  kLine,
  kFile,
  kStarting,  // a line whose start matches a regex begins a record; other lines continue it
  kEnding,    // a token ends a record
  kRow,       // a line, except that a token may hold line breaks, as a quoted CSV cell does
  kElements,  // a file; but if it is a list (open, separator, close), each element is a record
};

struct Framing {
  RecordKind kind = RecordKind::kLine;
  uint32_t start_pattern = 0;       // kStarting: a start state of the lexer
  SymbolId separator = 0;           // kEnding and kElements
  bool separator_in_rules = false;  // some sentence ends with it
  SymbolId open = 0, close = 0;     // kElements
  std::vector<int8_t> nesting;      // kElements, per terminal: 1 opens a bracket, -1 closes one
  LineRules lines;

  template <class Archive>
  void stored(Archive& archive) {
    archive(kind, start_pattern, separator, separator_in_rules, open, close, nesting);
    if (archive.version() >= 2) archive(lines);
  }
};

}  // namespace shiftwork
