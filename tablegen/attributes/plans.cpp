#include "tablegen/attributes/plans.h"

#include <algorithm>
#include <map>

namespace shiftwork::attributes {
namespace {

constexpr size_t kMaxVisits = 10'000;

using Slots = std::vector<bool>;     // a set of one symbol's attributes
using History = std::vector<Slots>;  // per visit so far, the inherited attributes that the node had

// Numbers the visits as plans ask for them.
struct VisitIndex {
  uint32_t number(SymbolId symbol, const History& history) {
    auto [found, is_new] = numbers.try_emplace({symbol, history}, in_order.size());
    if (is_new) in_order.push_back(found->first);
    return found->second;
  }

  std::map<std::pair<SymbolId, History>, uint32_t> numbers;
  std::vector<std::pair<SymbolId, History>> in_order;
};

// Follows one node through its visits.
class NodePlanner {
 public:
  NodePlanner(const AttributeGrammar& model, const std::vector<Flow>& flows, RuleId rule, VisitIndex& index)
      : model_(model), flows_(flows), rule_(rule), index_(index), done_(model.rules[rule].size()) {
    for (uint32_t position = 0; position <= model.grammar.rules[rule].rhs.size(); ++position) {
      bool is_token = model.grammar.is_terminal(model.symbol_at(rule, position));
      places_.push_back({Slots(frame(position).size(), is_token), {}, is_token});
    }
  }

  // A visit that brings the last inherited attribute finishes the subtree. An earlier one computes what it can yield.
  std::vector<PlanStep> visit(const Slots& inherited) {
    for (size_t slot = 0; slot < inherited.size(); ++slot) {
      if (inherited[slot]) places_[0].known[slot] = true;
    }
    std::vector<PlanStep> plan;
    for (run_ready(plan); has_all_inherited(0) || !yield(0).empty(); run_ready(plan)) {
      uint32_t child = next_child();
      if (child == 0) break;
      plan.push_back(visit_child(child));
    }
    return plan;
  }

 private:
  struct Place {
    Slots known;
    History history;
    bool finished;
  };

  const std::vector<Attribute>& frame(uint32_t position) const {
    return model_.symbols[model_.symbol_at(rule_, position)];
  }

  bool has_all_inherited(uint32_t position) const {
    for (size_t slot = 0; slot < frame(position).size(); ++slot) {
      if (frame(position)[slot].inherited && !places_[position].known[slot]) return false;
    }
    return true;
  }

  // The synthesized attributes that are not known yet, and wait for no inherited one.
  std::vector<uint32_t> yield(uint32_t position) const {
    Slots blocked = places_[position].known;
    for (auto [from, to] : flows_[model_.symbol_at(rule_, position)]) {
      if (!places_[position].known[from]) blocked[to] = true;
    }
    std::vector<uint32_t> slots;
    for (uint32_t slot = 0; slot < blocked.size(); ++slot) {
      if (!blocked[slot] && !frame(position)[slot].inherited) slots.push_back(slot);
    }
    return slots;
  }

  void run_ready(std::vector<PlanStep>& plan) {
    auto is_known = [&](Occurrence at) -> bool { return places_[at.position].known[at.slot]; };
    for (size_t before = SIZE_MAX; std::exchange(before, plan.size()) != plan.size();) {
      for (uint32_t i = 0; i < done_.size(); ++i) {
        const Statement& statement = model_.rules[rule_][i];
        if (done_[i] || !std::all_of(statement.reads.begin(), statement.reads.end(), is_known)) continue;
        done_[i] = true;
        plan.push_back({0, i});
        if (statement.target)
          places_[statement.target->occurrence.position].known[statement.target->occurrence.slot] = true;
      }
    }
  }

  // A child that can be finished, else one that yields something, else 0.
  uint32_t next_child() const {
    for (uint32_t child = 1; child < places_.size(); ++child) {
      if (!places_[child].finished && has_all_inherited(child)) return child;
    }
    for (uint32_t child = 1; child < places_.size(); ++child) {
      if (!yield(child).empty()) return child;
    }
    return 0;
  }

  PlanStep visit_child(uint32_t child) {
    Place& place = places_[child];
    Slots& inherited = place.history.emplace_back(place.known);
    for (size_t slot = 0; slot < inherited.size(); ++slot)
      inherited[slot] = inherited[slot] && frame(child)[slot].inherited;
    for (uint32_t slot : yield(child)) place.known[slot] = true;
    place.finished = has_all_inherited(child);
    return {child, index_.number(model_.symbol_at(rule_, child), place.history)};
  }

  const AttributeGrammar& model_;
  const std::vector<Flow>& flows_;
  RuleId rule_;
  VisitIndex& index_;
  std::vector<bool> done_;     // per statement
  std::vector<Place> places_;  // per position
};

}  // namespace

std::vector<Visit> plan_visits(const AttributeGrammar& model, const std::vector<Flow>& flows) {
  const std::vector<Rule>& rules = model.grammar.rules;
  std::vector<std::vector<RuleId>> rules_of(model.symbols.size());
  for (RuleId rule = 0; rule < rules.size(); ++rule) rules_of[rules[rule].lhs].push_back(rule);
  VisitIndex index;
  index.number(rules[0].lhs, {Slots()});
  std::vector<Visit> visits;
  while (visits.size() < index.in_order.size()) {
    if (visits.size() == kMaxVisits) return {};
    auto [symbol, history] = index.in_order[visits.size()];
    Visit& visit = visits.emplace_back(Visit{symbol});
    for (RuleId rule : rules_of[symbol]) {
      std::vector<PlanStep>& plan = visit.plans.emplace_back();
      if (rules[rule].useless) continue;
      NodePlanner planner(model, flows, rule, index);
      for (const Slots& inherited : history) plan = planner.visit(inherited);
    }
  }
  return visits;
}

}  // namespace shiftwork::attributes
