// The classes that are defined by walks over the tree.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "tablegen/attributes/classes.h"

namespace shiftwork::attributes {
namespace {

using Names = std::set<std::string>;

// Whether one visit per node can compute the attributes in `names`, or all if it is null, the others being known.
std::optional<std::string> obstacle_to_sweep(const AttributeGrammar& model, RuleId rule, const Names* names,
                                             bool left_to_right) {
  RuleGraph graph(model, rule);
  auto counts = [&](Occurrence at) { return names == nullptr || names->contains(model.attribute(rule, at).name); };
  Relation::Pairs kept, siblings;
  for (auto edge : graph.edges()) {
    Occurrence read = graph.occurrence(edge.first), target = graph.occurrence(edge.second);
    if (!counts(read) || !counts(target)) continue;
    kept.push_back(edge);
    if (target.position == 0) continue;
    auto reads = [&](std::string_view what) {
      return fmt::format("{} reads {}, {}", model.spell(rule, target), model.spell(rule, read), what);
    };
    if (read.position == 0 || read.position == target.position) {
      if (model.attribute(rule, read).inherited) continue;
      return reads(read.position == 0 ? "a synthesized attribute of the parent"
                                      : "a synthesized attribute of the same child");
    }
    if (left_to_right && read.position > target.position) return reads("which stands to its right");
    siblings.emplace_back(read.position, target.position);
  }
  if (!find_cycle(graph.node_count(), kept).empty()) return "the definitions form a cycle, " + graph.describe_cycle();
  std::string circle;
  for (uint32_t position : find_cycle(model.grammar.rules[rule].rhs.size() + 1, siblings)) {
    circle += fmt::format("{}${}", circle.empty() ? "" : ", ", position);
  }
  if (circle.empty()) return std::nullopt;
  return fmt::format("the children {} need each other's attributes", circle);
}

std::optional<Obstacle> test_sweep(const AttributeGrammar& model, const Names* names, bool left_to_right) {
  for (RuleId rule = 0; rule < model.rules.size(); ++rule) {
    if (model.rules[rule].empty()) continue;
    if (auto reason = obstacle_to_sweep(model, rule, names, left_to_right)) return Obstacle{rule, *reason};
  }
  return std::nullopt;
}

// A strongly connected component of the graph over attribute names.
struct Component {
  Names names;
  std::set<uint32_t> needs;  // earlier components
};

std::vector<Component> components_of_names(const AttributeGrammar& model) {
  std::map<std::string, uint32_t> numbers;
  auto number = [&](RuleId rule, Occurrence at) {
    return numbers.try_emplace(model.attribute(rule, at).name, numbers.size()).first->second;
  };
  Relation::Pairs needs;
  for (RuleId rule = 0; rule < model.rules.size(); ++rule) {
    for (const Statement& statement : model.rules[rule]) {
      if (!statement.target) continue;
      uint32_t target = number(rule, statement.target->occurrence);
      for (Occurrence read : statement.reads) {
        if (!model.grammar.is_terminal(model.symbol_at(rule, read.position)))
          needs.emplace_back(target, number(rule, read));
      }
    }
  }
  StrongComponents strong = strong_components(Relation(numbers.size(), needs));
  std::vector<Component> components(strong.nodes.node_count());
  for (const auto& [name, node] : numbers) components[strong.of_node[node]].names.insert(name);
  for (auto [target, read] : needs) {
    uint32_t later = strong.of_node[target], earlier = strong.of_node[read];
    if (later != earlier) components[later].needs.insert(earlier);
  }
  return components;
}

// Puts components into sweeps, by backtracking. Without a bound it never goes back.
class SweepSearch {
 public:
  SweepSearch(const AttributeGrammar& model, std::vector<Component> components)
      : model_(model), components_(std::move(components)) {}

  bool exhausted() const { return tests_ > kMaxTests + components_.size() * components_.size(); }

  std::optional<std::vector<Names>> within(size_t most_sweeps) {
    std::vector<Names> sweeps(most_sweeps);
    std::vector<uint32_t> sweep_of;
    for (uint32_t candidate = 0; sweep_of.size() < components_.size();) {
      const Component& component = components_[sweep_of.size()];
      for (uint32_t needed : component.needs) candidate = std::max(candidate, sweep_of[needed]);
      if (exhausted() || (candidate == most_sweeps && sweep_of.empty())) return std::nullopt;
      if (candidate == most_sweeps) {
        candidate = sweep_of.back();
        sweep_of.pop_back();
        for (const std::string& name : components_[sweep_of.size()].names) sweeps[candidate].erase(name);
        ++candidate;
      } else if (try_to_add(component, sweeps[candidate])) {
        sweep_of.push_back(std::exchange(candidate, 0));
      } else {
        ++candidate;
      }
    }
    std::erase(sweeps, Names());
    return sweeps;
  }

 private:
  static constexpr size_t kMaxTests = 10'000;

  bool try_to_add(const Component& component, Names& sweep) {
    ++tests_;
    Names joined = sweep;
    joined.insert(component.names.begin(), component.names.end());
    if (test_sweep(model_, &joined, false)) return false;
    sweep = std::move(joined);
    return true;
  }

  const AttributeGrammar& model_;
  std::vector<Component> components_;
  size_t tests_ = 0;
};

}  // namespace

std::optional<Obstacle> test_purely_synthesized(const AttributeGrammar& model) {
  for (RuleId rule = 0; rule < model.rules.size(); ++rule) {
    for (const Statement& statement : model.rules[rule]) {
      if (!statement.target || statement.target->occurrence.position == 0) continue;
      return Obstacle{rule, model.spell(rule, statement.target->occurrence) + " is inherited"};
    }
  }
  return std::nullopt;
}

std::optional<Obstacle> test_one_sweep(const AttributeGrammar& model) { return test_sweep(model, nullptr, false); }
std::optional<Obstacle> test_l_type(const AttributeGrammar& model) { return test_sweep(model, nullptr, true); }

Sweeps test_multi_sweep(const AttributeGrammar& model) {
  std::vector<Component> components = components_of_names(model);
  if (components.empty()) return {.names = {Names()}};
  for (const Component& component : components) {
    if (std::optional<Obstacle> obstacle = test_sweep(model, &component.names, false)) {
      std::string listed;
      for (const std::string& name : component.names) listed += (listed.empty() ? "" : ", ") + name;
      obstacle->reason = fmt::format("{{{}}} must share a sweep, but {}", listed, obstacle->reason);
      return {obstacle};
    }
  }
  size_t bound = components.size();
  SweepSearch search(model, std::move(components));
  Sweeps best;
  while (std::optional<std::vector<Names>> found = search.within(bound)) {
    best.names = std::move(*found);
    // The first answer is one sweep wherever one suffices.
    if (best.names.size() <= 2) return best;
    bound = best.names.size() - 1;
  }
  best.fewest = !search.exhausted();
  return best;
}

}  // namespace shiftwork::attributes
