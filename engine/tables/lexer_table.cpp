#include "engine/tables/lexer_table.h"

#include <algorithm>

#include "engine/tables/archive.h"

namespace shiftwork {
namespace {

void validate_modes(const LexerTable& table, const LrTable& lr) {
  require_intact(table.actions.size() == (table.modes.empty() ? 0 : table.pattern_count()), "the lexer's actions");
  for (const LexerAction& action : table.actions) {
    auto is_known = [&](const ModeChange& change) {
      return change.kind <= ModeChange::kPop && change.mode < table.modes.size();
    };
    require_intact((action.token == kNone || (action.token != kEndToken && action.token < lr.terminal_count)) &&
                       std::max(action.head_start, action.context_start) < table.state_count() &&
                       std::ranges::all_of(action.changes, is_known),
                   "the lexer's actions");
  }
  for (const LexerMode& mode : table.modes) {
    require_intact(std::ranges::is_sorted(mode.patterns) && all_below(mode.patterns, table.pattern_count()) &&
                       (mode.at_end == kNone || mode.at_end < table.pattern_count()) && mode.start_of_all.size() == 2 &&
                       mode.start_of_state.size() == (table.ignores_parser ? 0 : 2 * size_t{lr.state_count()}) &&
                       all_below(mode.start_of_all, table.state_count()) &&
                       all_below(mode.start_of_state, table.state_count()),
                   "the lexer's modes");
  }
}

}  // namespace

void LexerTable::validate(const LrTable& lr) const {
  require_intact(class_of.size() == 256 && class_count <= 256 && all_below(class_of, class_count) &&
                     accepts.size() % 2 == 0 && next.size() == size_t{state_count()} * class_count &&
                     all_below(next, state_count()),
                 "the lexer's transitions");
  require_intact(pattern_count() >= lr.terminal_count && start_of_pattern.size() == pattern_count() &&
                     start_of_state.size() == lr.state_count() && all_below(start_of_pattern, state_count()) &&
                     all_below(start_of_state, state_count()) && start_of_all < state_count(),
                 "the lexer's start states");
  for (uint32_t pattern : accepts) {
    require_intact(pattern == kNone || (pattern != kEndToken && pattern < pattern_count()), "the lexer's tokens");
  }
  validate_modes(*this, lr);
  auto names_tokens = [&](const ReservedWord& entry) {
    return entry.word != kEndToken && std::max(entry.name, entry.word) < lr.terminal_count;
  };
  require_intact(std::ranges::is_sorted(reserved) && std::ranges::all_of(reserved, names_tokens), "the reserved words");
  require_intact(descriptions.empty() || descriptions.size() == lr.terminal_count, "the tokens' descriptions");
}

}  // namespace shiftwork
