#include <fmt/format.h>

#include "inspect/report/analysis.h"
#include "inspect/report/conflict_text.h"
#include "inspect/report/item_sets.h"
#include "inspect/report/wording.h"
#include "tablegen/lr/lrk.h"

namespace shiftwork {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

std::string yes_or_no(bool answer) { return answer ? "yes" : "no"; }

std::string conflict_counts(uint32_t shift_reduce, uint32_t reduce_reduce) {
  if (shift_reduce + reduce_reduce == 0) return "no conflicts";
  return fmt::format("{} shift/reduce and {} reduce/reduce conflicts", shift_reduce, reduce_reduce);
}

std::string least_k_text(const Classification& facts) {
  if (facts.min_lr_k) return std::to_string(*facts.min_lr_k);
  if (facts.ambiguous.value_or(false)) return "none";
  return fmt::format("none up to {}{}", facts.not_lr_up_to,
                     facts.not_lr_up_to < kMaxLookahead ? "; a higher --max-states searches further" : "");
}

std::string cell_text(Action action, bool is_goto) {
  switch (action.kind()) {
    case Action::kShift: return fmt::format("{}{}", is_goto ? "" : "s", action.value());
    case Action::kReduce: return fmt::format("r{}", action.value());
    case Action::kAccept: return "acc";
    default: return "err";
  }
}

class AnalysisText {
 public:
  explicit AnalysisText(const Analysis& analysis)
      : analysis_(analysis), model_(analysis.model), grammar_(model_.grammar) {}

  std::string write() {
    add_summary();
    add_conflicts();
    if (analysis_.classification) {
      add_classes(*analysis_.classification);
      add_symbol_facts(*analysis_.classification);
      add_ll1(*analysis_.classification);
    }
    if (analysis_.options.rounds) add_rounds();
    if (analysis_.options.items) add_item_sets();
    if (analysis_.options.table) add_table();
    if (analysis_.contexts) add_contexts(*analysis_.contexts);
    for (const ExtraSection& extra : analysis_.extras) text_ += extra.text.empty() ? "" : "\n" + extra.text;
    return std::move(text_);
  }

 private:
  static constexpr size_t kMaxGridColumns = 40;

  const std::string& name(SymbolId symbol) const { return grammar_.symbols[symbol].name; }
  std::string set_text(ConstBitRow tokens) const { return "{" + join_words(sorted_names(grammar_, tokens)) + "}"; }
  RuleId rule_count() const { return static_cast<RuleId>(useful_rules(grammar_).size()); }
  void add_section(std::string_view title, const TextRows& rows) {
    text_ += fmt::format("\n{}\n{}", title, in_columns(rows, "  "));
  }

  Symbols nonterminals() const {
    Symbols useful;
    for (SymbolId symbol = grammar_.terminal_count + 1; symbol < grammar_.symbols.size(); ++symbol) {
      if (!model_.items.rules_of(symbol).empty()) useful.push_back(symbol);
    }
    return useful;
  }

  void add_summary() {
    const SettledTable& settled = model_.settled;
    text_ += fmt::format("{}, {}, {}\n", counted(rule_count() - 1, "rule"),
                         counted(grammar_.terminal_count - 1, "token"), counted(nonterminals().size(), "nonterminal"));
    bool expected = !settled.conflicts.empty() && !model_.has_unexpected_conflicts();
    text_ += fmt::format("{}: {}, {}{}\n", method_title(model_.method), counted(model_.automaton.size(), "state"),
                         conflict_counts(settled.shift_reduce, settled.reduce_reduce),
                         expected ? ", covered by %expect" : "");
  }

  void add_conflicts() {
    for (const Counterexample& example : analysis_.counterexamples) text_ += "\n" + conflict_text(model_, example);
    size_t untold = model_.settled.conflicts.size() - analysis_.counterexamples.size();
    if (untold > 0)
      text_ += fmt::format("\n{} not shown; raise --max-conflicts to see more.\n", counted(untold, "conflict"));
  }

  void add_classes(const Classification& facts) {
    TextRows rows{
        {"LL(1)", yes_or_no(facts.ll1_conflicts.empty()), counted(facts.ll1_conflicts.size(), "conflict")},
        {"LR(0)", yes_or_no(facts.inadequate_states.empty()),
         fmt::format("{}, {} with a conflict", counted(facts.lr0_states, "state"), facts.inadequate_states.size())}};
    for (const MethodConflicts& method : facts.methods) {
      rows.push_back({method.title, yes_or_no(method.states == 0),
                      counted(method.automaton_states, "state") + ", " +
                          conflict_counts(method.shift_reduce, method.reduce_reduce)});
    }
    if (std::none_of(facts.methods.begin(), facts.methods.end(), [](const auto& one) { return one.key == "lr1"; })) {
      rows.push_back({"LR(1)", yes_or_no(facts.is_lr1), fmt::format("more than {} states", model_.max_states)});
    }
    add_section("Classes, without precedence", rows);

    rows = {{"least k for LR(k)", least_k_text(facts)},
            {"ambiguous", facts.ambiguous ? yes_or_no(*facts.ambiguous) : "unknown"},
            {"right-linear", yes_or_no(facts.right_linear)},
            {"left-linear", yes_or_no(facts.left_linear)},
            {"language", facts.language ? counted(facts.language->size(), "sentence")
                         : facts.finite ? "finite"
                                        : "infinite"}};
    for (auto [title, symbols] : {std::pair("unproductive", &facts.unproductive),
                                  {"unreachable", &facts.unreachable},
                                  {"useless nonterminals", &facts.useless_nonterminals},
                                  {"unused tokens", &facts.unused_tokens}}) {
      if (!symbols->empty()) rows.push_back({title, names_text(grammar_, *symbols)});
    }
    add_section("Properties", rows);
  }

  void add_symbol_facts(const Classification& facts) {
    TextRows first, follow;
    for (SymbolId symbol : nonterminals()) {
      first.push_back({name(symbol), set_text(model_.sets.first[symbol])});
      follow.push_back({name(symbol), set_text(model_.sets.follow[symbol])});
    }
    add_section("Nullable", {{facts.nullable.empty() ? "none" : names_text(grammar_, facts.nullable)}});
    add_section("FIRST", first);
    add_section("FOLLOW", follow);
  }

  TextRows sets_per_rule(const BitSets& sets) const {
    TextRows rows;
    for (RuleId rule = 1; rule < rule_count(); ++rule) {
      rows.push_back({std::to_string(rule), grammar_.rule_text(rule), set_text(sets[rule])});
    }
    return rows;
  }

  void add_ll1(const Classification& facts) {
    add_section("LL(1) selection sets", sets_per_rule(facts.predict));
    TextRows rows;
    for (const Ll1Conflict& conflict : facts.ll1_conflicts) {
      if (rows.size() == analysis_.options.max_conflicts) {
        rows.push_back({"..."});
        break;
      }
      rows.push_back({name(conflict.nonterminal), "on " + name(conflict.token), "rules"});
      for (RuleId rule : conflict.rules) rows.back().back() += fmt::format(" {}", rule);
    }
    if (!rows.empty()) add_section("LL(1) conflicts", rows);
  }

  void add_rounds() {
    size_t number = 0;
    for (const BitSets& round : first_rounds(grammar_, model_.sets)) {
      add_section(fmt::format("FIRST, round {}", ++number), sets_per_rule(round));
    }
    number = 0;
    for (const BitSets& round : follow_rounds(grammar_, model_.sets)) {
      TextRows rows;
      for (SymbolId symbol : nonterminals()) rows.push_back({name(symbol), set_text(round[symbol])});
      add_section(fmt::format("FOLLOW, round {}", ++number), rows);
    }
  }

  void add_item_sets() {
    ItemSets sets(model_);
    StatePaths paths(model_.automaton);
    for (StateId state = 0; state < model_.automaton.size(); ++state) {
      TextRows rows;
      for (const auto& [item, lookaheads] : sets.of(state)) {
        rows.push_back({model_.items.text(item), lookaheads.empty() ? "" : "{" + join_words(lookaheads) + "}"});
      }
      Symbols prefix = paths.symbols_to(state);
      add_section(fmt::format("State {}{}{}", state, prefix.empty() ? "" : ", after ", names_text(grammar_, prefix)),
                  rows);
      for (auto [symbol, target] : model_.state(state).transitions) {
        text_ += fmt::format("    on {} go to {}\n", name(symbol), target);
      }
    }
  }

  // A grid where one fits, else a list of cells per state.
  void add_table() {
    TextRows rows;
    for (RuleId rule = 1; rule < rule_count(); ++rule) rows.push_back({std::to_string(rule), grammar_.rule_text(rule)});
    add_section("Rules", rows);

    bool grid = grammar_.symbols.size() <= kMaxGridColumns;
    std::vector<size_t> column(grammar_.symbols.size());
    rows = {{"state"}};
    for (SymbolId symbol = 0; grid && symbol < grammar_.symbols.size(); ++symbol) {
      if (symbol == grammar_.rules[0].lhs) continue;
      column[symbol] = rows[0].size();
      rows[0].push_back(name(symbol));
    }
    for (StateId state = 0; state < model_.automaton.size(); ++state) {
      std::vector<std::string> cells(grid ? rows[0].size() : 2);
      cells[0] = std::to_string(state);
      LrTable::Row row = model_.settled.table.row(state);
      for (size_t i = 0; i < row.symbols.size(); ++i) {
        SymbolId symbol = row.symbols[i];
        std::string cell = cell_text(Action::from_bits(row.actions[i]), !grammar_.is_terminal(symbol));
        cells[grid ? column[symbol] : 1] += grid ? cell : fmt::format("{}={} ", name(symbol), cell);
      }
      rows.push_back(std::move(cells));
    }
    add_section("ACTION and GOTO", rows);
  }

  void add_contexts(const Contexts& contexts) {
    TextRows left, lr0;
    for (SymbolId symbol : nonterminals()) left.push_back({name(symbol), contexts.left[symbol]});
    for (RuleId rule = 0; rule < rule_count(); ++rule) lr0.push_back({grammar_.rule_text(rule), contexts.lr0[rule]});
    add_section(contexts.solved ? "Left contexts" : "Left contexts, as equations: solved, they would be too long",
                left);
    add_section("LR(0) contexts", lr0);
  }

  const Analysis& analysis_;
  const ParserModel& model_;
  const Grammar& grammar_;
  std::string text_;
};

}  // namespace

std::string analysis_text(const Analysis& analysis) { return AnalysisText(analysis).write(); }

}  // namespace shiftwork
