// What a lexer has beyond its automaton: modes, and what each pattern's match does.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/tables/lr_table.h"

namespace shiftwork {

constexpr uint32_t kMainMode = 0;  // where every record starts

struct ModeChange {
  enum Kind : uint8_t { kSet, kPush, kPop };
  Kind kind = kSet;
  uint32_t mode = kMainMode;

  bool operator==(const ModeChange&) const = default;

  template <class Archive>
  void stored(Archive& archive) {
    archive(kind, mode);
  }
};

struct LexerAction {
  SymbolId token = kNone;  // none for skipped text
  std::vector<ModeChange> changes;
  bool at_line_start = false;  // matches nowhere else
  bool joins = false;          // %more: the text becomes the start of the next match
  // With trailing context, the lexer's start states for the two parts. The second is read again.
  uint32_t head_start = 0, context_start = 0;
  uint32_t keep = kNone, leave = 0;  // all but the first `keep` bytes, and the last `leave`, are read again
  std::string error;                 // rejects the record

  bool gives_back() const { return head_start != 0 || keep != kNone || leave != 0; }
  bool operator==(const LexerAction&) const = default;

  template <class Archive>
  void stored(Archive& archive) {
    archive(token, changes, at_line_start, joins, head_start, context_start, keep, leave, error);
  }
};

struct LexerMode {
  std::string name;
  std::vector<uint32_t> patterns;  // sorted
  uint32_t at_end = kNone;         // the pattern that matches the end of the record
  // Start states come in pairs: within a line, and at its start.
  std::vector<uint32_t> start_of_all;
  std::vector<uint32_t> start_of_state;  // per LR state; empty where the lexer ignores the parser

  template <class Archive>
  void stored(Archive& archive) {
    archive(name, patterns, at_end, start_of_all, start_of_state);
  }
};

// %reserved: the token `name` never matches what the token `word` does.
struct ReservedWord {
  uint32_t name = 0, word = 0;

  auto operator<=>(const ReservedWord&) const = default;  // NOLINT(modernize-use-nullptr)

  template <class Archive>
  void stored(Archive& archive) {
    archive(name, word);
  }
};

}  // namespace shiftwork
