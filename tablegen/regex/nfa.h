// A nondeterministic automaton over bytes, with empty moves.
#pragma once

#include <cstdint>
#include <vector>

#include "tablegen/regex/characters.h"
#include "tablegen/regex/dfa.h"

namespace shiftwork {

struct Nfa {
  static constexpr uint32_t kAccept = 0;  // the one accepting state
  static constexpr uint32_t kEmptyMove = UINT32_MAX;

  struct Edge {
    uint32_t bytes;  // an index into `byte_sets`, or kEmptyMove
    uint32_t target;
  };

  uint32_t start = kAccept;
  std::vector<std::vector<Edge>> edges{1};  // per state
  std::vector<ByteSet> byte_sets;           // all different
};

// The subset construction. The result is not minimal. Throws RegexError past kMaxDfaStates.
Dfa determinize(const Nfa& nfa);

}  // namespace shiftwork
