#include "engine/tables/bracket_table.h"

#include "engine/tables/archive.h"

namespace shiftwork {

// That brackets and events balance is left to the loops, which check it as they go.
void BracketTable::validate(const LrTable& lr, const ValueSchema& schema) const {
  if (!exists()) return;
  require_intact(width() == lr.terminal_count && settles_scan.size() == width() && state_count() >= 2 &&
                     cells.size() == state_count() * width() && cells.size() <= kMaxCells &&
                     all_below(lr_states, lr.state_count()) && nesting[kEndToken] == 0 &&
                     std::ranges::all_of(nesting, [](int8_t change) { return change >= -1 && change <= 1; }) &&
                     !events.empty() && events.front().op == ValueEvent::Op::kEnd &&
                     events.back().op == ValueEvent::Op::kEnd,
                 "the bracket automaton");
  uint16_t last_state = 0, last_event = 0;
  for (uint64_t cell : cells) {
    auto each = std::bit_cast<BracketStep>(cell);
    last_state = std::max({last_state, each.next, each.saved});
    last_event = std::max(last_event, each.events);
  }
  require_intact(last_state + width() <= cells.size() && last_event < events.size(), "a step between brackets");
  for (const ValueEvent& event : events) {
    bool closes = event.op == ValueEvent::Op::kClose;
    require_intact(event.op <= ValueEvent::Op::kClose && event.ago <= kMaxEventDelay &&
                       (event.ago != 0 || closes || event.op == ValueEvent::Op::kEnd) &&
                       (event.label < schema.names.size() || event.label >= kItemLabel) &&
                       event.index < (closes ? outlines.size() : schema.conversions.size()),
                   "an event of a value");
  }
  for (const ValueOutline& outline : outlines) {
    auto is_named = [&](const ValueSchema::Member& member) { return member.name < schema.names.size(); };
    require_intact(outline.form <= ValueSchema::Form::kArray && outline.conversion < schema.conversions.size() &&
                       std::ranges::all_of(outline.members, is_named),
                   "the outline of a value");
  }
}

}  // namespace shiftwork
