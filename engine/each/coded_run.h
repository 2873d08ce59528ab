// Records that follow one another in one level of a document, found and read from the codes of their marks.
#pragma once

#include <memory>
#include <optional>

#include "engine/brackets/code_reader.h"
#include "engine/frame/open_block.h"
#include "engine/scan/scanner.h"

namespace shiftwork {

class CodedRun {
 public:
  // A record's marks, counted from the first that start() was given.
  struct Found {
    uint32_t first, end;
  };

  static bool can_run(const BlockContext& context);
  // The records are the values with this label, or the documents of a sequence for kNone.
  CodedRun(OpenBlock& block, uint32_t label);

  uint32_t label() const { return label_; }
  // False for a while after runs that gave nothing.
  bool is_worth_trying() { return pause_ == 0 || --pause_ == 0; }
  // The token after entry 0 of `marks` starts a record in the automaton's `state`.
  void start(const Marks& marks, uint32_t state);
  // Nothing if anything comes first that only the automaton's events explain.
  std::optional<Found> next();
  // Of what next() gave. Null if the codes do not tell its value. `text` is what the marks' positions count from.
  const Shape* read(Found found, const char* text, Arena& arena);
  // Says that the record was taken.
  void pass(Found found);
  // Ends the run, and returns the number of marks passed.
  uint32_t finish();
  // The automaton's, after those.
  uint32_t state() const { return state_; }

 private:
  const TableSet& tables_;
  const uint32_t label_;
  MarkTable table_;
  MarkLanes lanes_;
  CodeReader reader_;
  RawBuffer<uint8_t> codes_;
  Marks marks_;
  uint32_t passed_ = 0, state_ = 0;
  uint32_t reach_, pause_ = 0, failures_ = 0;
};

}  // namespace shiftwork
