#include "engine/tables/lexer_table.h"

#include <algorithm>

#include "engine/tables/archive.h"

namespace shiftwork {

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
}

}  // namespace shiftwork
