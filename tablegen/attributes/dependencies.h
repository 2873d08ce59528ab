// The graph of one rule's attributes. An edge runs from what is read to what is defined.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "tablegen/analysis/relation.h"
#include "tablegen/attributes/model.h"

namespace shiftwork::attributes {

// Which synthesized attributes of a symbol depend on which inherited ones, through a subtree: pairs of slots.
using Flow = std::set<std::pair<uint32_t, uint32_t>>;

class RuleGraph {
 public:
  RuleGraph(const AttributeGrammar& model, RuleId rule);

  uint32_t node_count() const { return occurrences_.size(); }
  uint32_t node(Occurrence at) const { return first_[at.position] + at.slot; }
  Occurrence occurrence(uint32_t node) const { return occurrences_[node]; }
  const Relation::Pairs& edges() const { return edges_; }

  void add_flow(uint32_t position, const Flow& flow);
  Flow flow_of_left_side() const;
  // "a -> b -> a", or nothing if there is no cycle.
  std::string describe_cycle() const;

 private:
  const AttributeGrammar& model_;
  RuleId rule_;
  std::vector<uint32_t> first_;  // per position
  std::vector<Occurrence> occurrences_;
  Relation::Pairs edges_;
};

// The nodes of some cycle in order, or none.
std::vector<uint32_t> find_cycle(size_t node_count, const Relation::Pairs& edges);

// The rules that take part in some sentence.
std::vector<RuleId> useful_rules(const Grammar& grammar);

}  // namespace shiftwork::attributes
