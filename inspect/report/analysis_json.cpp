#include <nlohmann/json.hpp>

#include "inspect/report/analysis.h"
#include "inspect/report/item_sets.h"
#include "inspect/report/wording.h"

namespace shiftwork {
namespace {

using Json = nlohmann::ordered_json;

template <class Value>
Json or_null(const std::optional<Value>& value) {
  return value ? Json(*value) : Json();
}

template <class Range, class Convert>
Json json_array(const Range& range, Convert convert) {
  Json array = Json::array();
  for (const auto& element : range) array.push_back(convert(element));
  return array;
}

class AnalysisJson {
 public:
  explicit AnalysisJson(const Analysis& analysis)
      : analysis_(analysis), model_(analysis.model), grammar_(model_.grammar), paths_(model_.automaton) {}

  Json write() {
    root_ = {{"method", method_name(model_.method)},
             {"start", name(grammar_.start())},
             {"rules", useful_rules(grammar_).size() - 1},
             {"useless_rules", grammar_.rules.size() - useful_rules(grammar_).size()},
             {"states", model_.automaton.size()},
             {"shift_reduce", model_.settled.shift_reduce},
             {"reduce_reduce", model_.settled.reduce_reduce}};
    root_["counterexamples"] = json_array(analysis_.counterexamples, [&](const auto& one) { return example(one); });
    if (analysis_.classification) {
      add_symbol_facts(*analysis_.classification);
      add_classes(*analysis_.classification);
      add_class_conflicts(*analysis_.classification);
    }
    if (analysis_.options.rounds) add_rounds();
    if (analysis_.options.items) add_item_sets();
    if (analysis_.options.table) add_table();
    if (analysis_.contexts) add_contexts(*analysis_.contexts);
    for (const ExtraSection& extra : analysis_.extras) root_[extra.key] = Json::parse(extra.json);
    return std::move(root_);
  }

 private:
  const std::string& name(SymbolId symbol) const { return grammar_.symbols[symbol].name; }
  Json names(const Symbols& symbols) const { return names_of(grammar_, symbols); }
  Json rules(const std::vector<RuleId>& ids) const {
    return json_array(ids, [&](RuleId rule) { return arrow_rule(grammar_, rule); });
  }

  // An object of `value(symbol)` for each useful nonterminal.
  template <class Value>
  Json per_nonterminal(Value value) const {
    Json object = Json::object();
    for (SymbolId symbol = grammar_.terminal_count + 1; symbol < grammar_.symbols.size(); ++symbol) {
      if (!model_.items.rules_of(symbol).empty()) object[name(symbol)] = value(symbol);
    }
    return object;
  }

  Json sets_per_nonterminal(const BitSets& sets) const {
    return per_nonterminal([&](SymbolId symbol) { return sorted_names(grammar_, sets[symbol]); });
  }

  Json sets_per_rule(const BitSets& sets) const {
    Json object = Json::object();
    for (RuleId rule = 1; rule < useful_rules(grammar_).size(); ++rule) {
      object[arrow_rule(grammar_, rule)] = sorted_names(grammar_, sets[rule]);
    }
    return object;
  }

  Json actions(const Conflict& conflict) const {
    Json list = json_array(conflict.rules, [&](RuleId rule) { return "reduce " + arrow_rule(grammar_, rule); });
    if (conflict.shifts) list.insert(list.begin(), conflict.token == kEndToken ? "accept" : "shift");
    return list;
  }

  Json tree(const ExampleTree& nodes) const {
    std::vector<Json> stack;
    for (const ExampleNode& node : nodes) {
      Json object{{"symbol", name(node.symbol)}};
      if (node.rule != kNone) {
        auto first = stack.end() - static_cast<ptrdiff_t>(grammar_.rules[node.rule].rhs.size());
        object["rule"] = node.rule;
        object["children"] = Json::array_t(std::make_move_iterator(first), std::make_move_iterator(stack.end()));
        stack.erase(first, stack.end());
      }
      stack.push_back(std::move(object));
    }
    return std::move(stack.back());
  }

  Json example(const Counterexample& found) const {
    const Conflict& conflict = found.conflict;
    Json object{{"state", conflict.state},
                {"token", name(conflict.token)},
                {"kind", conflict.shifts ? "shift/reduce" : "reduce/reduce"},
                {"items", json_array(found.items, [&](ItemId item) { return arrow_item(model_.items, item); })},
                {"rules", conflict.rules},
                {"prefix", names_text(grammar_, found.stack)},
                {"input", found.input ? names(*found.input) : Json()},
                {"removed_by", nullptr},
                {"ambiguous", found.ambiguity ? Json(true) : Json()}};
    if (found.removed_by) object["removed_by"] = method_name(*found.removed_by);
    if (found.removed_by_lookahead) object["removed_by"] = "lr" + std::to_string(*found.removed_by_lookahead);
    if (found.ambiguity) {
      object["sentence"] = names(leaves_of(found.ambiguity->trees[0]));
      object["trees"] = json_array(found.ambiguity->trees, [&](const ExampleTree& nodes) { return tree(nodes); });
    }
    return object;
  }

  void add_symbol_facts(const Classification& facts) {
    root_["unproductive"] = names(facts.unproductive);
    root_["unreachable"] = names(facts.unreachable);
    root_["useless_nonterminals"] = names(facts.useless_nonterminals);
    root_["unused_tokens"] = names(facts.unused_tokens);
    root_["nullable"] = names(facts.nullable);
    root_["first"] = sets_per_nonterminal(model_.sets.first);
    root_["follow"] = sets_per_nonterminal(model_.sets.follow);
    root_["predict"] = sets_per_rule(facts.predict);
    root_["finite"] = facts.finite;
    if (facts.language) {
      root_["language"] =
          json_array(*facts.language, [&](const Symbols& tokens) { return names_text(grammar_, tokens); });
    }
    root_["right_linear"] = facts.right_linear;
    root_["left_linear"] = facts.left_linear;
  }

  void add_classes(const Classification& facts) {
    root_["is_ll1"] = facts.ll1_conflicts.empty();
    root_["is_lr0"] = facts.inadequate_states.empty();
    root_["is_lr0_with_end_marker"] = facts.is_lr0_with_end_marker;
    root_["is_slr1"] = facts.is_slr1;
    root_["is_lalr1"] = facts.is_lalr1;
    root_["is_lr1"] = facts.is_lr1;
    root_["min_lr_k"] = or_null(facts.min_lr_k);
    if (!facts.min_lr_k) root_["not_lr_up_to"] = facts.not_lr_up_to;
    root_["ambiguous"] = or_null(facts.ambiguous);
    root_["lr0_states"] = facts.lr0_states;
    root_["lr1_states"] = nullptr;
    for (const MethodConflicts& method : facts.methods) {
      if (method.key.starts_with("lr")) root_[method.key + "_states"] = method.automaton_states;
    }
  }

  Json lr0_conflicts(const std::vector<InadequateState>& states) const {
    size_t shift_reduce = 0, reduce_reduce = 0;
    Json details = json_array(states, [&](const InadequateState& state) {
      shift_reduce += !state.shifts.empty();
      reduce_reduce += state.complete.size() > 1;
      return Json{{"prefix", names_text(grammar_, state.prefix)},
                  {"complete", rules(state.complete)},
                  {"shifts", names(state.shifts)}};
    });
    return {{"states", states.size()},
            {"shift_reduce_states", shift_reduce},
            {"reduce_reduce_states", reduce_reduce},
            {"details", std::move(details)}};
  }

  void add_class_conflicts(const Classification& facts) {
    Json& conflicts = root_["conflicts"];
    conflicts["ll1"] = json_array(facts.ll1_conflicts, [&](const Ll1Conflict& one) {
      return Json{{"nonterminal", name(one.nonterminal)}, {"token", name(one.token)}, {"rules", rules(one.rules)}};
    });
    conflicts["lr0"] = lr0_conflicts(facts.inadequate_states);
    for (const MethodConflicts& method : facts.methods) {
      Json cells = json_array(method.cells, [&](const ContestedCell& cell) {
        return Json{{"prefix", names_text(grammar_, cell.prefix)},
                    {"lookahead", names_text(grammar_, cell.lookahead)},
                    {"actions", actions(cell.conflict)}};
      });
      conflicts[method.key] = {{"states", method.states},
                               {"shift_reduce", method.shift_reduce},
                               {"reduce_reduce", method.reduce_reduce},
                               {"cells", std::move(cells)}};
    }
  }

  void add_rounds() {
    root_["first_rounds"] =
        json_array(first_rounds(grammar_, model_.sets), [&](const BitSets& sets) { return sets_per_rule(sets); });
    root_["follow_rounds"] = json_array(follow_rounds(grammar_, model_.sets),
                                        [&](const BitSets& sets) { return sets_per_nonterminal(sets); });
  }

  Json state_entry(StateId state) const {
    return {{"state", state}, {"prefix", names_text(grammar_, paths_.symbols_to(state))}};
  }

  void add_item_sets() {
    ItemSets sets(model_);
    for (StateId state = 0; state < model_.automaton.size(); ++state) {
      Json entry = state_entry(state);
      std::vector<ItemWithLookaheads> items = sets.of(state);
      entry["items"] = json_array(items, [&](const auto& one) { return arrow_item(model_.items, one.item); });
      entry["lookaheads"] = json_array(items, [](const auto& one) { return one.lookaheads; });
      entry["transitions"] = Json::object();
      for (auto [symbol, target] : model_.state(state).transitions) entry["transitions"][name(symbol)] = target;
      root_["automaton"].push_back(std::move(entry));
    }
  }

  std::string cell_text(Action action) const {
    switch (action.kind()) {
      case Action::kShift: return "shift " + std::to_string(action.value());
      case Action::kReduce: return "reduce " + arrow_rule(grammar_, action.value());
      case Action::kAccept: return "accept";
      default: return "error";
    }
  }

  void add_table() {
    for (StateId state = 0; state < model_.automaton.size(); ++state) {
      Json entry = state_entry(state);
      entry["action"] = Json::object();
      entry["goto"] = Json::object();
      LrTable::Row row = model_.settled.table.row(state);
      for (size_t i = 0; i < row.symbols.size() && grammar_.is_terminal(row.symbols[i]); ++i) {
        entry["action"][name(row.symbols[i])] = cell_text(Action::from_bits(row.actions[i]));
      }
      for (auto [symbol, target] : model_.state(state).gotos()) entry["goto"][name(symbol)] = target;
      root_["table"].push_back(std::move(entry));
    }
  }

  void add_contexts(const Contexts& contexts) {
    root_["contexts_solved"] = contexts.solved;
    root_["left_contexts"] = per_nonterminal([&](SymbolId symbol) { return contexts.left[symbol]; });
    for (RuleId rule = 0; rule < contexts.lr0.size(); ++rule) {
      root_["lr0_contexts"][arrow_rule(grammar_, rule)] = contexts.lr0[rule];
    }
  }

  const Analysis& analysis_;
  const ParserModel& model_;
  const Grammar& grammar_;
  StatePaths paths_;
  Json root_;
};

}  // namespace

std::string analysis_json(const Analysis& analysis) {
  return AnalysisJson(analysis).write().dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace shiftwork
