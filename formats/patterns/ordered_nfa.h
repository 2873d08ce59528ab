// An NFA whose forks are ordered as PCRE2 tries them.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/tables/layout_set.h"
#include "formats/patterns/pcre_tree.h"

namespace shiftwork {

struct OrderedNfa {
  enum class Op : uint8_t {
    kRead,      // a character of sets[argument]
    kFork,      // to `next`, else to `argument`
    kTag,       // CaptureTable's tag `argument` stands here
    kCommit,    // an atomic group ends
    kBefore,    // as in PcreNode, with looks[argument]
    kAfter,     //
    kWordEdge,  //
    kMatched,
  };
  struct State {
    Op op;
    bool negated;
    uint32_t next, argument;
  };
  static constexpr size_t kMostLooks = 30;

  std::vector<State> states;
  std::vector<AsciiSet> sets, looks;
  uint32_t start = 0;
  uint32_t search_start = 0;  // passes over any text first
  bool is_anchored = false;   // then the two find the same
};

// Throws NoDfa.
OrderedNfa build_ordered_nfa(const PcreNode& tree, std::span<const LineLayout::Capture> captures);

}  // namespace shiftwork
