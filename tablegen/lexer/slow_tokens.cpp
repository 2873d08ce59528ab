// A forecast offers, after a token, whatever follows that token anywhere in the rules. It is wrong in a state that
// takes less, wherever a pattern that does not belong there can win against one that does.
#include "tablegen/lexer/slow_tokens.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "engine/scan/token_roles.h"
#include "engine/tables/forecast_table.h"
#include "tablegen/lexer/forecast_offers.h"
#include "tablegen/lexer/lexer_builder.h"

namespace shiftwork {
namespace {

// Whether `rival` can match a whole text of `wanted`: with more after it, or else by its rank.
bool can_displace(const PatternSet& set, uint32_t rival, uint32_t wanted) {
  const Dfa &theirs = *set.patterns[rival].dfa, &ours = *set.patterns[wanted].dfa;
  auto share_mode = [&](uint32_t mode) { return set.applies(rival, mode, true); };
  if (set.has_modes() && std::ranges::none_of(set.rules[wanted].modes, share_mode)) return false;
  std::set<std::pair<uint32_t, uint32_t>> seen;
  for (std::vector<std::pair<uint32_t, uint32_t>> pending{{theirs.start, ours.start}}; !pending.empty();) {
    const auto [their_state, our_state] = pending.back();
    pending.pop_back();
    const bool ends = ours.accepting[our_state] != 0;
    if (ends && theirs.accepting[their_state] != 0 && set.rank[rival] < set.rank[wanted]) return true;
    for (uint8_t byte : set.representatives) {
      const std::pair next{theirs.step(their_state, byte), ours.step(our_state, byte)};
      if (next.first == 0) continue;
      // Text that goes on as a word would not have been cut there anyway.
      if (ends && next.second == 0 && !is_word_byte(byte) && !set.patterns[rival].literal) return true;
      if (next.second != 0 && seen.insert(next).second) pending.push_back(next);
    }
  }
  return false;
}

class RivalFinder {
 public:
  RivalFinder(const Grammar& grammar, const PatternSet& set, const TableSet& tables, std::vector<Diagnostic>& warnings)
      : grammar_(grammar), set_(set), tables_(tables), offers_(set, tables, true), warnings_(warnings) {}

  void run() {
    const LrTable& lr = tables_.lr;
    std::vector<bool> seen(lr.state_count());
    for (size_t cell = 0; cell < lr.cell_symbols.size(); ++cell) {
      const Action action = Action::from_bits(lr.cell_actions[cell]);
      if (lr.cell_symbols[cell] >= lr.terminal_count || action.kind() != Action::kShift || seen[action.value()])
        continue;
      seen[action.value()] = true;
      examine(lr.cell_symbols[cell], action.value());
    }
  }

 private:
  const std::string& name_of(uint32_t pattern) const { return grammar_.symbols[set_.token_of(pattern)].name; }
  bool is_token(uint32_t pattern) const { return set_.patterns[pattern].dfa && set_.token_of(pattern) != kNone; }

  void examine(SymbolId before, StateId state) {
    const std::vector<uint32_t> wanted = lookahead_patterns(set_, tables_.lr, tables_.framing, state);
    std::vector<bool> is_wanted(set_.size());
    for (uint32_t pattern : wanted) is_wanted[pattern] = true;
    const ForecastOffers::Groups offer = offers_.offers[offers_.after[before]];
    for (uint32_t rival = 0; rival < set_.size(); ++rival) {
      // Punctuation is in every offer, and seldom stands where it can be mistaken.
      if (is_wanted[rival] || !offers_.is_used[rival] || (offers_.groups[rival] & offer) == 0) continue;
      for (uint32_t victim : wanted) {
        if (is_token(victim) && compared_.emplace(rival, victim).second) compare(before, rival, victim);
      }
    }
  }

  // Keywords get one warning for each name that they displace, and any other rival one in all.
  void compare(SymbolId before, uint32_t rival, uint32_t victim) {
    const bool is_keyword = offers_.is_keyword[rival] || set_.patterns[rival].literal;
    const uint32_t subject = is_keyword ? victim : rival;
    if (warned_.contains({subject, is_keyword}) || (is_keyword && set_.patterns[victim].literal) ||
        !can_displace(set_, rival, victim)) {
      return;
    }
    warned_.emplace(subject, is_keyword);
    const std::string& place = grammar_.symbols[before].name;
    warnings_.push_back(
        {set_.patterns[subject].where,
         is_keyword
             ? fmt::format("after {}, a keyword such as {} is lexed twice where it stands as {}", place, name_of(rival),
                           name_of(victim))
             : fmt::format("after {}, {} is foretold also where the rules do not take it, so {} may be lexed twice",
                           place, name_of(rival), name_of(victim))});
  }

  const Grammar& grammar_;
  const PatternSet& set_;
  const TableSet& tables_;
  const ForecastOffers offers_;
  std::vector<Diagnostic>& warnings_;
  std::set<std::pair<uint32_t, uint32_t>> compared_;
  std::set<std::pair<uint32_t, bool>> warned_;
};

void warn_of_actions(const Grammar& grammar, const PatternSet& set, const TableSet& tables,
                     std::vector<Diagnostic>& warnings) {
  for (uint32_t pattern = 0; pattern < set.size() && set.has_modes(); ++pattern) {
    const LexerAction& action = tables.lexer->actions[pattern];
    const char* deed = action.gives_back()       ? "gives text back"
                       : action.joins            ? "joins the next token"
                       : !action.changes.empty() ? "changes the mode"
                                                 : nullptr;
    if (deed == nullptr || !set.patterns[pattern].dfa) continue;
    const std::string name = action.token == kNone ? "this pattern" : grammar.symbols[action.token].name;
    warnings.push_back(
        {set.patterns[pattern].where, fmt::format("{} {}, so each match is lexed on its own", name, deed)});
  }
}

}  // namespace

void warn_of_slow_tokens(const Grammar& grammar, const PatternSet& set, const TableSet& tables,
                         std::vector<Diagnostic>& warnings) {
  if (!tables.forecast) {
    if (!tables.scan)
      warnings.push_back({{}, "the patterns give no table for scanning in lanes, so each token is lexed on its own"});
    return;
  }
  // A flex scanner's lines are not the grammar's, and it offers the same whatever the parser takes.
  if (set.ignores_parser) return;
  warn_of_actions(grammar, set, tables, warnings);
  if (!tables.scan) RivalFinder(grammar, set, tables, warnings).run();
}

}  // namespace shiftwork
