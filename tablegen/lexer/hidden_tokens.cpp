#include "tablegen/lexer/hidden_tokens.h"

#include <fmt/format.h>

#include <algorithm>

namespace shiftwork {
namespace {

// The patterns that match all that `loser` does, wherever it applies, and win the tie.
std::vector<uint32_t> hiders_of(const PatternSet& set, PatternUnion& all, uint32_t start, uint32_t loser) {
  const Pattern& lost = set.patterns[loser];
  std::string sample = lost.literal ? *lost.literal : shortest_difference(*lost.dfa, Dfa{}).value_or("");
  std::vector<uint32_t> hiders;
  uint32_t state = start;
  for (char byte : sample) state = all.step(state, set.class_of[static_cast<uint8_t>(byte)]);
  for (uint64_t member : all.members(state)) {
    const auto winner = static_cast<uint32_t>(member >> 32);
    const Pattern& won = set.patterns[winner];
    if (!won.dfa || set.rank[winner] >= set.rank[loser] || set.token_of(winner) == set.token_of(loser) ||
        (won.whole_word && !lost.whole_word) || !won.dfa->matches(sample)) {
      continue;
    }
    auto applies_too = [&](uint32_t mode) { return set.applies(winner, mode, set.rules[loser].action.at_line_start); };
    if (set.has_modes() && !std::ranges::all_of(set.rules[loser].modes, applies_too)) continue;
    if (!shortest_difference(*lost.dfa, *won.dfa)) hiders.push_back(winner);
  }
  return hiders;
}

}  // namespace

void warn_of_hidden_tokens(const Grammar& grammar, const PatternSet& set, const LrTable& lr,
                           std::vector<Diagnostic>& warnings) {
  // A scanner's own rules are not this grammar's to mend.
  if (set.ignores_parser) return;
  // Only the patterns that are still alive after a token's sample need a closer look.
  std::vector<uint32_t> patterns;
  for (uint32_t pattern = 1; pattern < set.size(); ++pattern) {
    if (set.patterns[pattern].dfa) patterns.push_back(pattern);
  }
  PatternUnion all(set);
  const uint32_t start = all.start(patterns);
  for (uint32_t pattern = 1; pattern < set.size(); ++pattern) {
    SymbolId token = set.token_of(pattern);
    if (token == kNone || !set.patterns[pattern].dfa) continue;
    std::vector<uint32_t> hiders = hiders_of(set, all, start, pattern);
    uint32_t places = 0, lost = 0, winner = kNone;
    // Only shifts are sure: a reduction's lookaheads may come from other places.
    for (StateId state = 0; state < lr.state_count() && !hiders.empty(); ++state) {
      auto shifts = [&](SymbolId symbol) { return symbol == kNone || lr.at(state, symbol).kind() == Action::kShift; };
      if (!shifts(token)) continue;
      ++places;
      auto hider = std::ranges::find_if(hiders, [&](uint32_t other) { return shifts(set.token_of(other)); });
      if (hider != hiders.end()) ++lost, winner = *hider;
    }
    if (lost == 0) continue;
    SymbolId other = set.token_of(winner);
    warnings.push_back(
        {set.patterns[pattern].where,
         fmt::format(
             "{} can never win against {}{}: it is hidden, since that matches the same text and {}",
             grammar.symbols[token].name,
             other != kNone ? grammar.symbols[other].name
                            : fmt::format("the %skip on line {}", set.patterns[winner].where.line),
             lost == places ? "" : " where the rules allow both",
             set.patterns[winner].literal && !set.patterns[pattern].literal ? "is a literal" : "is declared first")});
  }
}

}  // namespace shiftwork
