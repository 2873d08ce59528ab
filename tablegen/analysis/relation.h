// Directed graphs over small numbers, and sets that flow along them.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "tablegen/analysis/bit_sets.h"

namespace shiftwork {

class Relation {
 public:
  using Pairs = std::vector<std::pair<uint32_t, uint32_t>>;

  Relation() = default;
  // Each node's successors keep the order they have in `pairs`.
  Relation(size_t node_count, const Pairs& pairs);

  uint32_t node_count() const { return static_cast<uint32_t>(first_.size() - 1); }
  std::span<const uint32_t> operator[](uint32_t node) const {
    return {successors_.data() + first_[node], first_[node + 1] - first_[node]};
  }

 private:
  std::vector<uint32_t> first_{0}, successors_;
};

struct StrongComponents {
  std::vector<uint32_t> of_node;
  Relation nodes;  // per component; a component comes after all that it reaches
};

StrongComponents strong_components(const Relation& relation);

// Adds to each node's set those of all the nodes that it reaches: DeRemer and Pennello's "digraph".
void unite_along(const Relation& relation, BitSets& sets);

}  // namespace shiftwork
