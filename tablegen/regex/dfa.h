// The minimal DFA of a regular expression, over bytes.
#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork {

// State 0 is dead, and is the only state from which nothing is accepted.
struct Dfa {
  uint32_t start = 0;
  uint32_t class_count = 1;
  std::array<uint8_t, 256> class_of{};
  std::vector<uint32_t> next{0};      // state * class_count + class
  std::vector<uint8_t> accepting{0};  // per state

  uint32_t state_count() const { return static_cast<uint32_t>(accepting.size()); }
  uint32_t step(uint32_t state, uint8_t byte) const { return next[state * class_count + class_of[byte]]; }

  bool matches(std::string_view text) const {
    uint32_t state = start;
    for (char byte : text) state = step(state, static_cast<uint8_t>(byte));
    return accepting[state] != 0;
  }
};

// The bytes of each class.
std::vector<std::bitset<256>> class_members(const Dfa& dfa);
// Merges equivalent states and equivalent byte classes. In `dfa`, state 0 is dead but need not be the only such.
Dfa minimize(const Dfa& dfa);
// Over all byte strings.
Dfa complement(const Dfa& dfa);
// Throws RegexError past kMaxDfaStates.
Dfa intersect(const Dfa& left, const Dfa& right);
// A shortest string that `left` matches and `right` does not, if there is one.
std::optional<std::string> shortest_difference(const Dfa& left, const Dfa& right);

// Refines a partition of an automaton's states until states in one block agree on the block of every successor.
// `next` has `width` cells per state. Returns each state's block, numbered in order of first appearance.
std::vector<uint32_t> coarsest_partition(const std::vector<uint32_t>& next, uint32_t width,
                                         const std::vector<uint32_t>& initial_block);

}  // namespace shiftwork
