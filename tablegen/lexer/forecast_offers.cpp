#include "tablegen/lexer/forecast_offers.h"

#include <algorithm>
#include <utility>

#include "engine/scan/token_roles.h"
#include "tablegen/lexer/lexer_builder.h"

namespace shiftwork {
namespace {

// Whether it matches one text, perhaps in either case: a path without a fork.
bool is_one_text(const Pattern& pattern) {
  if (pattern.literal) return true;
  const Dfa& dfa = *pattern.dfa;
  for (uint32_t state = 1; state < dfa.state_count(); ++state) {
    uint32_t only = 0, bytes = 0;
    for (unsigned byte = 0; byte < 256; ++byte) {
      uint32_t target = dfa.step(state, byte);
      if (target == 0) continue;
      if (dfa.accepting[state] != 0 || ++bytes > 2 || (only != 0 && only != target)) return false;
      only = target;
    }
  }
  return true;
}

bool starts_as_word(const Dfa& dfa) {
  for (unsigned byte = 0; byte < 256; ++byte) {
    if (is_word_byte(byte) && dfa.step(dfa.start, byte) != 0) return true;
  }
  return false;
}

}  // namespace

ForecastOffers::ForecastOffers(const PatternSet& set, const TableSet& tables, bool follows_tokens)
    : groups(set.size()), is_used(set.size(), set.ignores_parser), is_keyword(set.size()) {
  constexpr Groups kKeywords = 1;
  constexpr uint32_t kStatesOfOneByte = 3;
  const LrTable& lr = tables.lr;
  // Once the bits are used up, this is 0.
  Groups next = kKeywords << 1;
  for (uint32_t pattern = 0; pattern < set.size(); ++pattern) {
    const auto& dfa = set.patterns[pattern].dfa;
    if (!dfa || token_of(tables, pattern) == kNone) continue;
    bool is_fixed = is_one_text(set.patterns[pattern]);
    is_keyword[pattern] =
        is_fixed && dfa->state_count() > kStatesOfOneByte && role_of(tables, pattern) == PatternRole::kShifted;
    if (!follows_tokens || set.ignores_parser) continue;
    groups[pattern] = !is_fixed ? std::exchange(next, next << 1) : starts_as_word(*dfa) ? kKeywords : 0;
  }

  needed.resize(lr.state_count());
  for (StateId state = 0; state < lr.state_count() && !set.ignores_parser; ++state) {
    for (uint32_t pattern : lookahead_patterns(set, lr, tables.framing, state)) {
      needed[state] |= groups[pattern];
      is_used[pattern] = true;
    }
  }

  std::vector<Groups> following(lr.terminal_count);
  for (size_t cell = 0; cell < lr.cell_symbols.size(); ++cell) {
    Action action = Action::from_bits(lr.cell_actions[cell]);
    if (lr.cell_symbols[cell] >= lr.terminal_count || action.kind() != Action::kShift) continue;
    bool may_start_next = tables.framing.kind == RecordKind::kStarting && lr.at(action.value(), kEndToken) != Action();
    following[lr.cell_symbols[cell]] |= needed[action.value()] | (may_start_next ? needed[0] : 0);
  }
  for (const Terminator& terminator : tables.framing.terminators) following[terminator.token] |= needed[0];

  Groups all = 0;
  for (Groups group : groups) all |= group;
  offers = {all, needed[0]};
  for (Groups offer : following) {
    after.push_back(static_cast<uint32_t>(std::ranges::find(offers, offer) - offers.begin()));
    if (after.back() == offers.size()) offers.push_back(offer);
  }
}

}  // namespace shiftwork
