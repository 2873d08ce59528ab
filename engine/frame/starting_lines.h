// Which lines start a record under `%records starting` and `%join`.
#pragma once

#include <bitset>
#include <cstdint>
#include <string_view>

#include "engine/input/input.h"

namespace shiftwork {

// Each text runs from a line's start to the end of what was read, which is kLongestStart at least or the input's end.
class StartingLines {
 public:
  // The patterns see no more of a line than this, so that any block can tell whether it starts a record.
  static constexpr size_t kLongestStart = 4 << 10;

  explicit StartingLines(const Input& input);

  bool matches_start(std::string_view text) const {
    return !text.empty() && (sure_starts_[static_cast<uint8_t>(text[0])] || runs_to_match(text));
  }
  // Whether the line before has a say.
  bool may_be_joined(std::string_view text) const { return joinable_[static_cast<uint8_t>(text[0])]; }
  // What %join has made of a line and its end.
  uint32_t join_state(std::string_view line) const;
  // The same for the line that ends just before `offset`, read from the source. For a stream it may be a guess.
  uint32_t join_state_before(uint64_t offset) const;
  bool is_joined(uint32_t join_state, std::string_view text) const;

 private:
  bool runs_to_match(std::string_view text) const;

  const Input& input_;
  const LexerTable& lexer_;
  const LinePattern* join_;
  std::bitset<256> sure_starts_, joinable_;  // by a line's first byte
};

}  // namespace shiftwork
