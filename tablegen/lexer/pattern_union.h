// The product of a grammar's token DFAs, built only as far as it is explored.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "tablegen/analysis/sequence_index.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork {

// A grammar's patterns under the lexer's numbers: terminals, %skip patterns, then any gap pattern.
// With modes, a token's first rule has the token's number, and all other rules follow the terminals.
struct PatternSet {
  explicit PatternSet(const Grammar& grammar);

  uint32_t size() const { return static_cast<uint32_t>(patterns.size()); }
  bool has_modes() const { return !rules.empty(); }
  // The token that a match of `pattern` is, or kNone for skipped text.
  SymbolId token_of(uint32_t pattern) const {
    if (has_modes()) return rules[pattern].action.token;
    return pattern < terminal_count ? pattern : kNone;
  }
  // Whether `pattern` is tried in a mode, within a line or at its start.
  bool applies(uint32_t pattern, uint32_t mode, bool at_line_start) const;
  // Adds the reserved words of the names among `tokens`, and then replaces each token by all its patterns.
  std::vector<uint32_t> patterns_for(std::vector<uint32_t> tokens) const;

  std::vector<Pattern> patterns;  // `dfa` is null for $end and for unused tokens without a pattern
  std::vector<uint32_t> rank;     // literals first, then by declaration
  std::vector<uint32_t> skips;    // without the gap pattern
  uint32_t gap = kNone;
  uint32_t terminal_count = 0;
  std::vector<LexerRule> rules;  // per pattern; empty for a plain lexer
  bool ignores_parser = false;   // flex's way: every pattern of the mode is a candidate
  std::vector<ReservedWord> reserved;
  // Bytes of one class are alike to every pattern, and to the framing.
  std::array<uint8_t, 256> class_of{};
  std::vector<uint8_t> representatives;
};

// Whether every token that the rules or %records use has a pattern.
bool has_lexer(const Grammar& grammar);

class PatternUnion {
 public:
  static constexpr uint32_t kDead = 0;

  explicit PatternUnion(const PatternSet& set);

  // The state that starts a longest match among `patterns`.
  uint32_t start(std::span<const uint32_t> patterns);
  uint32_t step(uint32_t state, uint32_t byte_class);
  // The best pattern that ends in `state`, or kNone.
  uint32_t accept(uint32_t state, bool before_word_byte) const { return accepts_[2 * state + before_word_byte]; }
  // Whether any pattern in `wanted`, a flag per pattern, ends in `state`.
  bool accepts_any(uint32_t state, const std::vector<bool>& wanted) const;
  // The patterns that can still match, each as pattern << 32 | its DFA's state.
  std::span<const uint64_t> members(uint32_t state) const { return states_[state]; }
  uint32_t size() const { return states_.size(); }

 private:
  uint32_t intern();

  const PatternSet& set_;
  SequenceIndex<uint64_t> states_;  // of pattern << 32 | its DFA's state
  std::vector<uint32_t> next_, accepts_;
  std::vector<uint64_t> members_;
};

}  // namespace shiftwork
