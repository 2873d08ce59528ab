// The lexer composed with a finite view of the parser: one DFA that never backs up and marks where tokens end.
//
// Where longest match might have to back up, a state holds several *readings*: the first is still inside a token,
// and each later one assumes that the reading before it has seen its last match. Marks say which reading ended a
// token and which live on, so the real tokens can be read off a record's marks afterwards.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/tables/lexer_table.h"

namespace shiftwork {

constexpr uint32_t kMaxScanReadings = 8;
// An exact table never accepts a record that needs a deeper stack than this.
constexpr uint32_t kExactScanDepth = 64;

// A transition's mark stands at the byte that it reads. Marks that end a record are numbered last.
constexpr uint8_t kNoMark = 0, kErrorMark = 1, kBeginMark = 2, kFirstTokenMark = 3;
constexpr uint8_t kBlankEndMark = 254, kErrorEndMark = 255;

struct Mark {
  uint32_t pattern = kNone;  // ended just before this byte; a new, last reading starts here
  uint8_t parent = 0;        // the reading that matched it
  uint8_t survivors = 0;     // a bit for each reading that goes on

  // Whether this is all that a plain lexer does: one token ends, and the next begins.
  bool plain() const { return pattern != kNone && parent == 0 && survivors == 0; }
  bool operator==(const Mark&) const = default;

  template <class Archive>
  void stored(Archive& archive) {
    archive(pattern, parent, survivors);
  }
};

struct ScanTable {
  uint32_t class_count = 0;
  std::vector<uint8_t> class_of;  // per byte
  std::vector<uint32_t> cells;    // at state * class_count + class: target << 8 | mark
  std::vector<Mark> marks;        // all 256
  uint8_t first_end_mark = kBlankEndMark;
  uint32_t start = 0;  // at the start of a record
  uint32_t guess = 0;  // for a lane that starts anywhere: the state that soonest agrees with the true one
  bool exact = false;  // it accepts sentences only, so no LR check need follow

  uint32_t state_count() const { return static_cast<uint32_t>(cells.size() / class_count); }
  uint32_t cell(uint32_t state, uint8_t byte) const { return cells[state * class_count + class_of[byte]]; }

  void validate_transitions() const;
  void validate(const LexerTable& lexer) const;

  template <class Archive>
  void stored(Archive& archive) {
    archive(class_count, class_of, cells, marks, first_end_mark, start, guess, exact);
  }
};

}  // namespace shiftwork
