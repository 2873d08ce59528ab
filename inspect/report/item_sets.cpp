#include "inspect/report/item_sets.h"

#include <fmt/format.h>

#include "inspect/report/wording.h"

namespace shiftwork {
namespace {

std::string dot_escaped(std::string_view text) {
  std::string escaped;
  for (char c : text) {
    if (c == '"' || c == '\\') escaped += '\\';
    escaped += c == '&' ? std::string("&amp;") : std::string(1, c);
  }
  return escaped;
}

}  // namespace

ItemSets::ItemSets(const ParserModel& model) : model_(model) {
  if (model.method < Method::kLalr) return;
  of_goto_ = exact_lookaheads(model.items, model.machine.automaton).of_goto;
  of_kernel_item_ = kernel_lookaheads(model.items, model.machine.automaton, of_goto_);
}

std::vector<ItemWithLookaheads> ItemSets::of(StateId id) const {
  const Items& items = model_.items;
  const LrState& state = model_.machine.automaton.states[model_.settled.machine_state[id]];
  std::vector<ItemWithLookaheads> set;
  for (ItemId item : items.closure(state.kernel)) {
    ConstBitRow tokens;
    if (model_.method >= Method::kLalr) {
      tokens = items.in_kernel(item) ? of_kernel_item_[state.first_kernel_item + state.kernel_index(item)]
                                     : of_goto_[state.goto_on(items.lhs(item))];
    } else if (model_.method == Method::kSlr && items.next(item) == kNone) {
      tokens = model_.lookaheads(id, items.rule(item));
    }
    set.push_back({item, sorted_names(model_.grammar, tokens)});
  }
  return set;
}

std::string automaton_graph(const ParserModel& model) {
  ItemSets sets(model);
  std::vector<bool> conflicted(model.automaton.size());
  for (const Conflict& conflict : model.settled.conflicts) conflicted[conflict.state] = true;
  std::string text = "digraph automaton {\n  rankdir=LR;\n  node [shape=box, fontname=monospace];\n";
  for (StateId state = 0; state < model.automaton.size(); ++state) {
    text += fmt::format("  {} [label=\"state {}\\n", state, state);
    for (const auto& [item, lookaheads] : sets.of(state)) {
      bool complete = model.items.next(item) == kNone;
      if (!complete && !model.items.in_kernel(item)) continue;
      std::string shown = complete && !lookaheads.empty() ? "  [" + join_words(lookaheads) + "]" : "";
      text += dot_escaped(model.items.text(item) + shown) + "\\l";
    }
    text += fmt::format("\"{}{}];\n", model.state(state).accepts ? ", peripheries=2" : "",
                        conflicted[state] ? ", color=red" : "");
    for (auto [symbol, target] : model.state(state).transitions) {
      text +=
          fmt::format("  {} -> {} [label=\"{}\"{}];\n", state, target, dot_escaped(model.grammar.symbols[symbol].name),
                      model.grammar.is_terminal(symbol) ? "" : ", style=dashed");
    }
  }
  return text + "}\n";
}

}  // namespace shiftwork
