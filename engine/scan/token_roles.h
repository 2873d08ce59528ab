// What a match of one of the lexer's patterns asks of a driver.
#pragma once

#include "engine/tables/table_set.h"

namespace shiftwork {

enum class PatternRole : uint8_t {
  kShifted,
  kSkipped,
  kSpecial,  // it has an action, may end a record, or is skipped in some places only
};

// kNone for skipped text.
inline uint32_t token_of(const TableSet& tables, uint32_t pattern) {
  if (!tables.lexer->actions.empty()) return tables.lexer->actions[pattern].token;
  return pattern < tables.lr.terminal_count ? pattern : kNone;
}

inline PatternRole role_of(const TableSet& tables, uint32_t pattern) {
  const LexerTable& lexer = *tables.lexer;
  const uint32_t token = token_of(tables, pattern);
  if (pattern == lexer.gap_pattern || token == kEndToken || tables.framing.terminator(token) != nullptr) {
    return PatternRole::kSpecial;
  }
  if (!lexer.actions.empty()) {
    const LexerAction& action = lexer.actions[pattern];
    if (action != LexerAction{.token = action.token, .at_line_start = action.at_line_start})
      return PatternRole::kSpecial;
  }
  return token == kNone ? PatternRole::kSkipped : PatternRole::kShifted;
}

}  // namespace shiftwork
