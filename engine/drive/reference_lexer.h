// Longest match from any start state of the lexer, in linear time overall however often it must back up.
#pragma once

#include <cstdint>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "engine/tables/lexer_table.h"

namespace shiftwork {

class ReferenceLexer {
 public:
  struct Match {
    uint32_t pattern = kNone;
    size_t end = 0;
    bool reached_end = false;  // more text could have changed the result
    size_t last_read = 0;      // otherwise, the byte that no pattern could go on with
  };

  explicit ReferenceLexer(const LexerTable& table) : table_(table) {}

  // Texts given with an `offset` are stretches of one input, and what is learnt about one serves the next.
  void set_text(std::string_view text, uint64_t offset = kNoOffset);
  Match longest(uint32_t start_state, size_t from);
  // Where the trailing context of a match starts, which is as late as it can; `end` if the action has none.
  size_t end_of_head(const LexerAction& action, size_t from, size_t end);

  static constexpr uint64_t kNoOffset = UINT64_MAX;

 private:
  // What a scan found from some state and offset on, and where it stopped. Offsets are the input's.
  struct Outlook {
    uint32_t pattern, stop_state;
    uint64_t match_end, stop;
  };
  struct Place {
    uint64_t offset;
    uint32_t state;
    bool operator==(const Place&) const = default;
  };
  struct PlaceHash {
    size_t operator()(const Place& place) const { return place.offset * 31 + place.state; }
  };

  void advance(uint32_t& state, size_t& at, size_t until, Match& match) const;
  void advance_with_memory(uint32_t& state, size_t& at, Match& match);

  const LexerTable& table_;
  std::string_view text_;
  uint64_t offset_ = 0;
  bool has_offset_ = false;
  uint64_t scanned_ = 0, first_ = 0, furthest_ = 0;  // bytes looked at, and the stretch of input they lie in
  std::unordered_map<Place, Outlook, PlaceHash> outlooks_;
  std::vector<Place> trail_;
  std::vector<size_t> head_ends_;
};

}  // namespace shiftwork
