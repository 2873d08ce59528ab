#include "inspect/report/conflict_text.h"

#include <fmt/format.h>

#include "inspect/report/wording.h"

namespace shiftwork {
namespace {

std::string choice_text(const Conflict& conflict, RuleId rule) {
  if (rule != kNone) return fmt::format("reduce by rule {}", rule);
  return conflict.token == kEndToken ? "accept" : "shift";
}

std::string item_lines(const ParserModel& model, const Counterexample& example) {
  std::vector<std::vector<std::string>> rows;
  for (ItemId item : example.items) {
    RuleId rule = model.items.rule(item);
    uint32_t line = model.grammar.rules[rule].where.line;
    rows.push_back({choice_text(example.conflict, model.items.next(item) == kNone ? rule : RuleId{kNone}),
                    model.items.text(item), line == 0 ? "" : fmt::format("(line {})", line)});
  }
  return in_columns(rows, "  ");
}

// With a dot before the token at `position`.
std::string dotted(const Grammar& grammar, const Symbols& tokens, size_t position) {
  std::vector<std::string> words = names_of(grammar, tokens);
  words.insert(words.begin() + static_cast<ptrdiff_t>(position), ".");
  return join_words(words);
}

std::string ambiguity_lines(const Grammar& grammar, const Conflict& conflict, const Ambiguity& ambiguity) {
  std::string text =
      fmt::format("  The grammar is ambiguous, so no method removes this. A sentence with two trees:\n    {}\n",
                  dotted(grammar, leaves_of(ambiguity.trees[0]), ambiguity.position));
  for (size_t side = 0; side < 2; ++side) {
    text += fmt::format("  If the parser chooses to {}:\n", choice_text(conflict, ambiguity.choices[side]));
    for (const std::string& line : outline(grammar, ambiguity.trees[side])) text += "    " + line + "\n";
  }
  return text;
}

std::string cause_lines(const Grammar& grammar, const Counterexample& example) {
  if (example.ambiguity) return ambiguity_lines(grammar, example.conflict, *example.ambiguity);
  if (example.removed_by)
    return fmt::format("  --method {} removes this conflict.\n", method_name(*example.removed_by));
  if (example.removed_by_lookahead) {
    return fmt::format(
        "  It takes {} tokens of lookahead to decide, and every method has one. Rewrite the rules so that the choice "
        "comes later.\n",
        *example.removed_by_lookahead);
  }
  return "  No method removes this. A bounded search found no ambiguity: the grammar may only need more lookahead.\n";
}

std::string resolution_text(const ParserModel& model, const Conflict& conflict) {
  Action action = model.settled.table.at(conflict.state, conflict.token);
  if (action.kind() == Action::kError) return "report an error, because of %nonassoc";
  return choice_text(conflict, action.kind() == Action::kReduce ? action.value() : kNone);
}

}  // namespace

std::string conflict_text(const ParserModel& model, const Counterexample& example) {
  const Grammar& grammar = model.grammar;
  const Conflict& conflict = example.conflict;
  std::string text =
      fmt::format("State {}: {} conflict on {}\n", conflict.state, conflict.shifts ? "shift/reduce" : "reduce/reduce",
                  grammar.symbols[conflict.token].name);
  text += item_lines(model, example);
  text += fmt::format("  Unless you resolve it, the parser will {}.\n", resolution_text(model, conflict));
  if (std::string hint = missing_precedence(grammar, conflict); !hint.empty()) text += "  " + hint + ".\n";
  if (example.input) {
    Symbols tokens = *example.input;
    tokens.push_back(conflict.token);
    text += fmt::format("  Shortest input: {}\n", dotted(grammar, tokens, example.input->size()));
  }
  return text + cause_lines(grammar, example);
}

}  // namespace shiftwork
