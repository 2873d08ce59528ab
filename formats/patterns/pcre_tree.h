// The part of PCRE2's syntax that a DFA can follow, as a tree.
#pragma once

#include <bitset>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork {

// Thrown where a pattern must be left to PCRE2. `why` completes "PCRE2 runs it, because ...".
struct NoDfa {
  std::string why;
};

// Characters outside ASCII count as one: a set has all of them or none, or else the DFA gives up on them.
struct AsciiSet {
  static constexpr size_t kOthers = 128;

  std::bitset<kOthers + 1> members;
  bool has_some_others = false;

  bool operator==(const AsciiSet&) const = default;
};

struct PcreNode {
  enum class Kind : uint8_t {
    kSet,
    kSequence,
    kChoice,
    kRepeat,
    kGroup,
    kAtomic,
    kBefore,  // the next character is in the set; `negated`, it is not or there is none
    kAfter,   // the same for the one before
    kWordEdge,
  };
  static constexpr uint32_t kUnbounded = UINT32_MAX;

  Kind kind = Kind::kSequence;
  std::vector<PcreNode> parts;
  AsciiSet set;
  bool negated = false, lazy = false;
  uint32_t least = 0, most = 0;  // kRepeat
  uint32_t group = 0;
};

// For an expression that PCRE2 has compiled, and for lines without a line break. Throws NoDfa.
PcreNode read_pcre_tree(std::string_view expression);

}  // namespace shiftwork
