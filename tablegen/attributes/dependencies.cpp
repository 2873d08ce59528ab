#include "tablegen/attributes/dependencies.h"

#include <algorithm>

namespace shiftwork::attributes {
namespace {

// Per node, its predecessor on a shortest path of one edge or more from `start`, or kNone.
std::vector<uint32_t> paths_from(const Relation& graph, uint32_t start) {
  std::vector<uint32_t> previous(graph.node_count(), kNone), queue{start};
  for (size_t head = 0; head < queue.size(); ++head) {
    for (uint32_t next : graph[queue[head]]) {
      if (previous[next] != kNone) continue;
      previous[next] = queue[head];
      queue.push_back(next);
    }
  }
  return previous;
}

}  // namespace

std::vector<uint32_t> find_cycle(size_t node_count, const Relation::Pairs& edges) {
  Relation graph(node_count, edges);
  std::vector<uint32_t> component = strong_components(graph).of_node;
  auto inside = std::find_if(edges.begin(), edges.end(),
                             [&](auto edge) { return component[edge.first] == component[edge.second]; });
  if (inside == edges.end()) return {};
  uint32_t start = inside->second;
  std::vector<uint32_t> previous = paths_from(graph, start), cycle{previous[start]};
  while (cycle.back() != start) cycle.push_back(previous[cycle.back()]);
  std::reverse(cycle.begin(), cycle.end());
  return cycle;
}

std::vector<RuleId> useful_rules(const Grammar& grammar) {
  std::vector<RuleId> rules;
  for (RuleId rule = 0; rule < grammar.rules.size(); ++rule) {
    if (!grammar.rules[rule].useless) rules.push_back(rule);
  }
  return rules;
}

RuleGraph::RuleGraph(const AttributeGrammar& model, RuleId rule) : model_(model), rule_(rule) {
  for (uint32_t position = 0; position <= model.grammar.rules[rule].rhs.size(); ++position) {
    first_.push_back(occurrences_.size());
    size_t size = model.symbols[model.symbol_at(rule, position)].size();
    for (uint32_t slot = 0; slot < size; ++slot) occurrences_.push_back({position, slot});
  }
  for (const Statement& statement : model.rules[rule]) {
    if (!statement.target) continue;
    for (Occurrence read : std::set(statement.reads.begin(), statement.reads.end())) {
      edges_.emplace_back(node(read), node(statement.target->occurrence));
    }
  }
}

void RuleGraph::add_flow(uint32_t position, const Flow& flow) {
  for (auto [from, to] : flow) edges_.emplace_back(node({position, from}), node({position, to}));
}

Flow RuleGraph::flow_of_left_side() const {
  const std::vector<Attribute>& frame = model_.symbols[model_.symbol_at(rule_, 0)];
  Relation graph(node_count(), edges_);
  Flow flow;
  for (uint32_t from = 0; from < frame.size(); ++from) {
    if (!frame[from].inherited) continue;
    std::vector<uint32_t> previous = paths_from(graph, from);
    for (uint32_t to = 0; to < frame.size(); ++to) {
      if (previous[to] != kNone) flow.emplace(from, to);
    }
  }
  return flow;
}

std::string RuleGraph::describe_cycle() const {
  std::vector<uint32_t> cycle = find_cycle(node_count(), edges_);
  std::string text;
  for (uint32_t member : cycle) text += model_.spell(rule_, occurrence(member)) + " -> ";
  return cycle.empty() ? text : text + model_.spell(rule_, occurrence(cycle[0]));
}

}  // namespace shiftwork::attributes
