#include "engine/tables/line_rules.h"

#include "engine/tables/archive.h"

namespace shiftwork {

uint32_t LinePattern::settle(uint32_t state, std::string_view text) const {
  if (is_settled(state)) return state;
  for (char byte : text) {
    // Within a run that keeps the state, no step waits for the one before.
    uint32_t target = step(state, byte);
    if (target == state) continue;
    state = target;
    if (is_settled(state)) break;
  }
  return state;
}

size_t LinePattern::longest_match(std::string_view text) const {
  size_t longest = 0;
  uint32_t state = start;
  for (size_t at = 0; at < text.size() && state != kDead; ++at) {
    state = step(state, text[at]);
    if (accepting[state] != 0) longest = at + 1;
  }
  return longest;
}

void LineRules::validate() const {
  auto check = [](const LinePattern& pattern) {
    size_t states = pattern.accepting.size();
    require_intact(pattern.start < states && pattern.class_of.size() == 256 &&
                       all_below(pattern.class_of, pattern.class_count) &&
                       pattern.next.size() == states * pattern.class_count && all_below(pattern.next, states),
                   "a pattern for lines");
  };
  for (const std::optional<LinePattern>* rule : {&join, &ignore, &header}) {
    if (*rule) check(**rule);
  }
  for (const ErrorWording& error : errors) check(error.pattern);
}

}  // namespace shiftwork
