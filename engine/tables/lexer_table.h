// The reference driver's lexer: one DFA with a start state for each set of candidate tokens.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/tables/lexer_rules.h"
#include "engine/tables/lr_table.h"

namespace shiftwork {

// Letters, digits and '_'. Beyond ASCII, the lead bytes of U+00C0 to U+FFFF, less the symbols of U+2000 to U+2FFF.
constexpr bool is_word_byte(uint8_t byte) {
  return (byte >= '0' && byte <= '9') || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z') || byte == '_' ||
         (byte >= 0xC3 && byte <= 0xEF && byte != 0xE2);
}

// The lexer's patterns are the grammar's terminals, under their own numbers, and then its %skip patterns.
// In a lexer with modes a token can have further patterns, which stand among the latter: `actions` tells them apart.
struct LexerTable {
  static constexpr uint32_t kDead = 0;  // the state that matches nothing more

  uint32_t class_count = 0;
  std::vector<uint8_t> class_of;  // per byte
  std::vector<uint32_t> next;     // state * class_count + class
  // Per state, the best pattern that ends here or kNone: at 2 * state, and before a word byte at 2 * state + 1.
  std::vector<uint32_t> accepts;
  std::vector<uint32_t> start_of_state;    // per LR state: its lookaheads and the %skip patterns
  std::vector<uint32_t> start_of_pattern;  // per pattern: that one alone
  std::vector<uint32_t> rank;              // per pattern: the lower wins between matches of one length
  uint32_t start_of_all = 0;
  uint32_t gap_pattern = kNone;  // the line ends between `%records ending` records, where no %skip takes them

  std::vector<LexerMode> modes;           // empty in a plain lexer. Otherwise their start states replace those above
  std::vector<LexerAction> actions;       // per pattern; empty in a plain lexer
  bool ignores_parser = false;            // as flex does, it tries every pattern of the mode
  std::vector<ReservedWord> reserved;     // sorted
  std::vector<std::string> descriptions;  // %describe, per terminal or none at all: what messages call it
  std::string flex_source;                // the scanner that a Bison grammar was compiled with

  uint32_t step(uint32_t state, uint8_t byte) const { return next[state * class_count + class_of[byte]]; }
  uint32_t pattern_count() const { return static_cast<uint32_t>(rank.size()); }
  uint32_t state_count() const { return static_cast<uint32_t>(accepts.size() / 2); }

  void validate(const LrTable& lr) const;

  template <class Archive>
  void stored(Archive& archive) {
    archive(class_count, class_of, next, accepts, start_of_state, start_of_pattern, rank, start_of_all, gap_pattern);
    if (archive.version() >= 2) archive(modes, actions, ignores_parser, reserved, descriptions, flex_source);
  }
};

}  // namespace shiftwork
