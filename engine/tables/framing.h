// Where records start and end: a grammar's %records.
#pragma once

#include <cstdint>
#include <string>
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
  kElements,  // a file; but if it is a list (open, separator, close), each element is a record.
              // Without those tokens, as `%records sequence`: any number of sentences, one after another
};

// A token of `%records ending`.
struct Terminator {
  SymbolId token = 0;
  bool in_rules = false;         // some sentence ends with it
  bool may_stand_alone = false;  // with nothing before it, it is passed over and not rejected

  template <class Archive>
  void stored(Archive& archive) {
    archive(token, in_rules, may_stand_alone);
  }
};

struct Framing {
  RecordKind kind = RecordKind::kLine;
  uint32_t start_pattern = 0;       // kStarting: a start state of the lexer
  SymbolId separator = 0;           // kElements; for kEnding, the first terminator
  bool separator_in_rules = false;  // some sentence ends with it
  SymbolId open = 0, close = 0;     // kElements
  // Per terminal: 1 opens a bracket, -1 closes one. For kEnding, only brackets that can hold a terminator count.
  std::vector<int8_t> nesting;
  std::vector<Terminator> terminators;  // kEnding
  uint32_t line_count = 0;              // kStarting: if not 0, records have so many lines, and there is no pattern
  std::string named_blanks;             // kLine: a line of blanks can be a record if it has one of these
  SymbolId closing_token = kEndToken;   // Bison's token with code 0, where rules use it: a sentence's end implies it
  LineRules lines;

  // Null for any other token.
  const Terminator* terminator(uint32_t token) const {
    for (const Terminator& entry : terminators) {
      if (entry.token == token) return &entry;
    }
    return nullptr;
  }
  int nesting_of(uint32_t token) const { return token < nesting.size() ? nesting[token] : 0; }

  template <class Archive>
  void stored(Archive& archive) {
    archive(kind, start_pattern, separator, separator_in_rules, open, close, nesting);
    if (archive.version() >= 2) {
      archive(lines, terminators, line_count, named_blanks, closing_token);
    } else if (kind == RecordKind::kEnding) {
      terminators = {{separator, separator_in_rules, true}};
    }
  }
};

}  // namespace shiftwork
