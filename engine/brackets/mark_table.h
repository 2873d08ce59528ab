// The bracket automaton laid out over a scan's marks, so that a step has no branch and gives its mark a one-byte code:
//     cell = table[*top + column];  top[0] = cell.here;  top[1] = cell.inner;  top += cell.change;
// It holds the automaton three times: outside a record's brackets, directly inside them, and deeper. So a code can also
// tell that a key is the record's own, or that the record ends, at no cost.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/tables/bracket_table.h"
#include "engine/tables/scan_table.h"
#include "engine/value/record_writer.h"

namespace shiftwork {

// What a mark means for its record's value: an action, and flags.
struct MarkCode {
  static constexpr uint8_t kNothing = 0, kOpen = 1, kCloseObject = 2, kCloseArray = 3;
  static constexpr uint8_t kFirstLeaf = 4;                   // one for each of MarkTable::leaves()
  static constexpr uint8_t kEndObject = 28, kEndArray = 29;  // the record's own closing bracket
  static constexpr uint8_t kOther = 30;  // the automaton goes on, but only its events tell the value
  static constexpr uint8_t kStop = 31;   // it does not
  static constexpr uint8_t kAction = 31;

  static constexpr uint8_t kSkipped = 32;  // the text up to the mark is no token
  static constexpr uint8_t kUnusual = 64;  // kOther, kStop, or a token whose value must be checked
  static constexpr uint8_t kOwnKey = 128;  // a key of the record itself
};

class MarkTable {
 public:
  // Follows each sentence's marks.
  static constexpr uint8_t kSentenceEnd = kNoMark;

  // What the marks are of.
  enum class Records : uint8_t {
    kSentences,
    kElements,   // values with one label in one level of a document
    kDocuments,  // of `%records sequence`
  };
  struct Cell {
    uint16_t here = 0, inner = 0;  // rows; the first is the error state
    uint8_t code = MarkCode::kStop | MarkCode::kUnusual;
    uint8_t unused = 0;
    int16_t change = 0;
    bool operator==(const Cell&) const = default;
  };
  struct Leaf {
    uint32_t conversion;
    bool is_key;
    bool operator==(const Leaf&) const = default;
  };

  static bool fits(const TableSet& tables);
  MarkTable(const TableSet& tables, const RecordNeeds& needs, Records records, uint32_t label = kNone);

  const Cell* cells() const { return cells_.data(); }
  // Of a state of the automaton, so many brackets inside a record.
  uint16_t row(uint32_t state, size_t depth = 0) const;
  uint16_t start_row() const { return row(table_.start()); }
  // Added to a mark, it gives its column: the marks that end records first, then the others.
  uint8_t shift() const { return shift_; }
  const Cell& cell(uint16_t row, uint8_t mark) const { return cells_[row + static_cast<uint8_t>(mark + shift_)]; }
  // A column in which nothing happens.
  uint8_t idle_column() const { return static_cast<uint8_t>(width_ - 1); }

  std::span<const Leaf> leaves() const { return leaves_; }
  std::span<const uint8_t> opening_marks() const { return opening_marks_; }
  std::span<const uint8_t> closing_marks() const { return closing_marks_; }
  int nesting_of(uint8_t mark) const { return nesting_[mark]; }
  // Whether codes can describe a sentence's object or array.
  bool opens_sentences() const;

 private:
  Cell mark_cell(uint32_t state, size_t depth, uint8_t number);
  Cell token_cell(uint32_t state, size_t depth, uint32_t token);
  uint8_t action_of(BracketStep step, size_t depth, int nesting);
  uint8_t leaf_action(Leaf leaf);
  bool value_follows(uint32_t state) const;

  const TableSet& tables_;
  const BracketTable& table_;
  const RecordNeeds needs_;
  const Records records_;
  const uint32_t label_;
  const uint8_t shift_;
  const size_t width_;
  std::vector<Cell> cells_;
  std::vector<Leaf> leaves_;
  std::vector<uint8_t> opening_marks_, closing_marks_;
  std::array<int8_t, 256> nesting_{};  // per mark
};

}  // namespace shiftwork
