#include "tablegen/analysis/relation.h"

#include <numeric>

namespace shiftwork {

Relation::Relation(size_t node_count, const Pairs& pairs) : first_(node_count + 1), successors_(pairs.size()) {
  for (auto [from, to] : pairs) ++first_[from];
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  for (size_t i = pairs.size(); i-- > 0;) successors_[--first_[pairs[i].first]] = pairs[i].second;
}

// Tarjan's algorithm, with a stack of its own.
StrongComponents strong_components(const Relation& relation) {
  constexpr uint32_t kUnseen = 0, kDone = UINT32_MAX;
  struct Visit {
    uint32_t node, depth, next_edge;
  };
  std::vector<uint32_t> low(relation.node_count(), kUnseen), of_node(relation.node_count()), open;
  std::vector<Visit> path;
  Relation::Pairs members;
  uint32_t count = 0;
  auto enter = [&](uint32_t node) {
    open.push_back(node);
    low[node] = static_cast<uint32_t>(open.size());
    path.push_back({node, low[node], 0});
  };
  for (uint32_t root = 0; root < relation.node_count(); ++root) {
    if (low[root] == kUnseen) enter(root);
    while (!path.empty()) {
      Visit& visit = path.back();
      if (visit.next_edge < relation[visit.node].size()) {
        uint32_t next = relation[visit.node][visit.next_edge];
        if (low[next] == kUnseen) {
          enter(next);
        } else {
          low[visit.node] = std::min(low[visit.node], low[next]);
          ++visit.next_edge;
        }
        continue;
      }
      if (low[visit.node] == visit.depth) {
        for (; open.size() >= visit.depth; open.pop_back()) {
          low[open.back()] = kDone;
          of_node[open.back()] = count;
          members.emplace_back(count, open.back());
        }
        ++count;
      }
      path.pop_back();
    }
  }
  return {std::move(of_node), Relation(count, members)};
}

void unite_along(const Relation& relation, BitSets& sets) {
  Relation components = strong_components(relation).nodes;
  for (uint32_t component = 0; component < components.node_count(); ++component) {
    std::span<const uint32_t> nodes = components[component];
    BitRow united = sets[nodes[0]];
    // In a cycle every node is some node's successor, so this gathers the members' own sets too.
    for (uint32_t node : nodes) {
      for (uint32_t next : relation[node]) bits::unite(united, sets[next]);
    }
    for (uint32_t node : nodes.subspan(1)) bits::assign(sets[node], united);
  }
}

}  // namespace shiftwork
