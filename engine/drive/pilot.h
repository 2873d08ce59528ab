// What makes the reference driver's way of lexing fast: packed tables in place of its parser, and tokens that are
// foretold in bulk. The driver itself then lexes only the tokens that the pilot cannot settle. It trusts no failure
// of such a run, and parses the record again alone.
#pragma once

#include <memory_resource>
#include <string_view>
#include <vector>

#include "engine/drive/derivation.h"
#include "engine/packed/sentence_feed.h"

namespace shiftwork {

class Pilot {
 public:
  // Where the driver is in its text, between two tokens.
  struct Place {
    size_t at;
    uint32_t mode;
    bool at_line_start;
  };

  Pilot(const PackedTables& tables, uint64_t max_depth, std::pmr::memory_resource* memory)
      : feed_(tables, max_depth, memory) {}
  virtual ~Pilot() = default;

  SentenceFeed& feed() { return feed_; }

  // Starts a sentence, which takes all of `text` if `is_whole`.
  virtual void begin(std::string_view text, bool is_whole, bool more_follows) = 0;
  // Shifts as many tokens as it can, and returns where the last one ends. It appends at least the sentence's first
  // token and those that the run's output reads.
  virtual size_t take_foretold(Place place, std::pmr::vector<Token>& tokens, std::pmr::vector<uint32_t>& positions) = 0;
  // The driver has shifted a token itself.
  virtual void note_shifted(SymbolId token) = 0;
  // The sentence ended at `at`, or the pilot failed there.
  virtual void end(size_t at, bool accepted) = 0;

 protected:
  SentenceFeed feed_;
};

}  // namespace shiftwork
