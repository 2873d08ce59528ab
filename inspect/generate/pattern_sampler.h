// Random text that a pattern matches: short, on one line and printable wherever the pattern allows.
#pragma once

#include <string>
#include <vector>

#include "inspect/generate/random.h"
#include "tablegen/regex/dfa.h"

namespace shiftwork {

class PatternSampler {
 public:
  explicit PatternSampler(const Dfa& dfa);

  bool matches_anything() const { return dfa_.start != 0; }
  // Takes up to `free_bytes` random steps, and then the best way to a match.
  std::string sample(Random& random, unsigned free_bytes) const;

 private:
  const Dfa& dfa_;
  std::vector<uint64_t> distance_;  // per state, the cost of the cheapest text that leads to a match
};

}  // namespace shiftwork
