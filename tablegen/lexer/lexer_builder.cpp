#include "tablegen/lexer/lexer_builder.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "tablegen/lexer/record_ends.h"

namespace shiftwork {
namespace {

// Brackets are the literals that open and close one rule and occur nowhere else.
std::vector<int8_t> find_brackets(const Grammar& grammar) {
  std::vector<int8_t> nesting(grammar.terminal_count);
  std::vector<bool> elsewhere(grammar.terminal_count);
  for (const Rule& rule : grammar.rules) {
    const std::vector<SymbolId>& rhs = rule.rhs;
    bool enclosed = rhs.size() >= 2 && rhs.front() != rhs.back() && grammar.is_terminal(rhs.front()) &&
                    grammar.is_terminal(rhs.back());
    for (size_t i = 0; i < rhs.size() && !rule.useless; ++i) {
      if (!grammar.is_terminal(rhs[i])) continue;
      int role = !enclosed ? 0 : i == 0 ? 1 : i + 1 == rhs.size() ? -1 : 0;
      if (role == 0 || nesting[rhs[i]] == -role) elsewhere[rhs[i]] = true;
      nesting[rhs[i]] = static_cast<int8_t>(role);
    }
  }
  for (bool changed = true; changed;) {
    changed = false;
    for (const Rule& rule : grammar.rules) {
      if (rule.useless || rule.rhs.size() < 2) continue;
      SymbolId first = rule.rhs.front(), last = rule.rhs.back();
      if (!grammar.is_terminal(first) || !grammar.is_terminal(last) || elsewhere[first] == elsewhere[last]) continue;
      changed = elsewhere[first] = elsewhere[last] = true;
    }
  }
  for (SymbolId token = 0; token < grammar.terminal_count; ++token) {
    if (elsewhere[token]) nesting[token] = 0;
  }
  return nesting;
}

// Explores every state from `first` on. False if that takes more than `limit` states.
bool explore(PatternUnion& patterns, uint32_t class_count, uint32_t first, uint64_t limit) {
  for (uint32_t state = first; state < patterns.size(); ++state) {
    if (patterns.size() > limit) return false;
    for (uint32_t byte_class = 0; byte_class < class_count; ++byte_class) patterns.step(state, byte_class);
  }
  return true;
}

// Returns the start state. Its matches are reported as pattern 1, though only their existence counts.
uint32_t append_dfa(LexerTable& table, const PatternSet& set, const Dfa& dfa) {
  uint32_t base = table.state_count() - 1;
  auto renumber = [&](uint32_t state) { return state == 0 ? LexerTable::kDead : base + state; };
  for (uint32_t state = 1; state < dfa.state_count(); ++state) {
    for (uint8_t byte : set.representatives) table.next.push_back(renumber(dfa.step(state, byte)));
    table.accepts.insert(table.accepts.end(), 2, dfa.accepting[state] != 0 ? 1 : kNone);
  }
  return renumber(dfa.start);
}

// A tab or a space that the rules name, so that a line of nothing else may be a record.
std::string find_named_blanks(const Grammar& grammar) {
  std::string blanks;
  for (std::string_view blank : {"\t", " "}) {
    auto names_it = [&](const Symbol& symbol) {
      if (!symbol.pattern || !symbol.pattern->dfa->matches(blank)) return false;
      return symbol.pattern->literal || (!symbol.pattern->dfa->matches(" ") && !symbol.pattern->dfa->matches("\1"));
    };
    auto skips_it = [&](const Pattern& skip) { return skip.dfa->matches(blank); };
    if (std::ranges::any_of(grammar.symbols, names_it) && std::ranges::none_of(grammar.skips, skips_it))
      blanks += blank;
  }
  return blanks;
}

// The start state among those of `wanted` that apply.
uint32_t start_in_mode(PatternUnion& patterns, const PatternSet& set, std::vector<uint32_t> wanted, uint32_t mode,
                       bool at_line_start) {
  std::erase_if(wanted, [&](uint32_t pattern) { return !set.applies(pattern, mode, at_line_start); });
  return patterns.start(wanted);
}

std::vector<LexerMode> list_modes(const Grammar& grammar, const PatternSet& set) {
  std::vector<LexerMode> modes;
  if (!set.has_modes()) return modes;
  for (const std::string& name : grammar.modes) modes.push_back({.name = name, .start_of_all = {0, 0}});
  for (uint32_t pattern = 0; pattern < set.size(); ++pattern) {
    for (uint32_t mode : set.rules[pattern].modes) {
      if (set.patterns[pattern].dfa) modes[mode].patterns.push_back(pattern);
      if (!set.patterns[pattern].dfa && modes[mode].at_end == kNone) modes[mode].at_end = pattern;
    }
  }
  return modes;
}

// For lexing without the parser: a flex scanner's way, and everyone's on the way to the end of a bad record.
void add_free_starts(LexerTable& table, PatternUnion& patterns, const PatternSet& set, const Framing& framing) {
  std::vector<uint32_t> all(set.size());
  std::iota(all.begin(), all.end(), 0);
  if (framing.kind == RecordKind::kEnding && !set.ignores_parser) {
    std::erase_if(all, [&](uint32_t pattern) { return hides_brackets(set, framing, pattern); });
  }
  if (table.modes.empty()) table.start_of_all = patterns.start(all);
  for (uint32_t mode = 0; mode < table.modes.size(); ++mode) {
    table.modes[mode].start_of_all = {start_in_mode(patterns, set, all, mode, false),
                                      start_in_mode(patterns, set, all, mode, true)};
  }
}

void add_state_starts(LexerTable& table, PatternUnion& patterns, const PatternSet& set, const LrTable& lr,
                      const Framing& framing) {
  table.start_of_state.assign(lr.state_count(), LexerTable::kDead);
  for (StateId state = 0; state < lr.state_count() && !set.ignores_parser; ++state) {
    std::vector<uint32_t> wanted = lookahead_patterns(set, lr, framing, state);
    if (table.modes.empty()) table.start_of_state[state] = patterns.start(wanted);
    for (uint32_t mode = 0; mode < table.modes.size(); ++mode) {
      for (bool at_line_start : {false, true}) {
        table.modes[mode].start_of_state.push_back(start_in_mode(patterns, set, wanted, mode, at_line_start));
      }
    }
  }
}

void add_actions(LexerTable& table, const PatternSet& set) {
  for (const LexerRule& rule : set.rules) {
    LexerAction& action = table.actions.emplace_back(rule.action);
    if (!rule.head) continue;
    action.head_start = append_dfa(table, set, *rule.head);
    action.context_start = append_dfa(table, set, *rule.context);
  }
}

void add_descriptions(LexerTable& table, const Grammar& grammar) {
  for (SymbolId token = 0; token < grammar.terminal_count; ++token) {
    if (grammar.symbols[token].description.empty()) continue;
    table.descriptions.resize(grammar.terminal_count);
    table.descriptions[token] = grammar.symbols[token].description;
  }
}

}  // namespace

Framing build_framing(const Grammar& grammar) {
  const RecordDeclaration& records = grammar.records;
  Framing framing{.kind = records.kind, .lines = grammar.line_rules};
  framing.line_count = records.line_count;
  framing.closing_token = grammar.closing_token;
  if (records.kind == RecordKind::kLine) framing.named_blanks = find_named_blanks(grammar);
  if (records.kind == RecordKind::kEnding) {
    framing.separator = records.separator;
    framing.nesting = find_record_brackets(grammar);
    framing.terminators = describe_terminators(grammar, framing.nesting);
    framing.separator_in_rules = framing.terminators.front().in_rules;
  } else if (records.kind == RecordKind::kElements) {
    framing.open = records.open;
    framing.separator = records.separator;
    framing.close = records.close;
    framing.nesting = find_brackets(grammar);
  }
  return framing;
}

std::vector<uint32_t> lookahead_patterns(const PatternSet& set, const LrTable& lr, const Framing& framing,
                                         StateId state) {
  std::vector<uint32_t> tokens;
  LrTable::Row row = lr.row(state);
  bool may_end = false;
  for (size_t i = 0; i < row.symbols.size() && row.symbols[i] < lr.terminal_count; ++i) {
    if (Action::from_bits(row.actions[i]).kind() == Action::kError) continue;
    may_end |= row.symbols[i] == kEndToken;
    if (row.symbols[i] != kEndToken) tokens.push_back(row.symbols[i]);
  }
  for (const Terminator& terminator : framing.terminators) {
    if (state == 0 || may_end) tokens.push_back(terminator.token);
  }
  if (framing.kind == RecordKind::kElements && may_end && framing.open != kEndToken)
    tokens.insert(tokens.end(), {framing.separator, framing.close});
  std::vector<uint32_t> patterns = set.skips;
  std::ranges::copy(set.patterns_for(std::move(tokens)), std::back_inserter(patterns));
  if (state == 0 && set.gap != kNone) patterns.push_back(set.gap);
  return patterns;
}

LexerTable build_lexer(const Grammar& grammar, const PatternSet& set, const LrTable& lr, Framing& framing) {
  LexerTable table;
  table.class_count = static_cast<uint32_t>(set.representatives.size());
  table.class_of.assign(set.class_of.begin(), set.class_of.end());
  table.rank = set.rank;
  table.gap_pattern = set.gap;
  table.modes = list_modes(grammar, set);
  table.ignores_parser = set.ignores_parser;
  table.reserved = grammar.reserved;
  table.flex_source = grammar.flex_source;
  add_descriptions(table, grammar);

  PatternUnion patterns(set);
  for (uint32_t pattern = 0; pattern < set.size(); ++pattern)
    table.start_of_pattern.push_back(patterns.start({{pattern}}));
  explore(patterns, table.class_count, 0, UINT64_MAX);

  uint32_t kept = patterns.size();
  if (framing.kind == RecordKind::kEnding || framing.kind == RecordKind::kElements || set.ignores_parser) {
    add_free_starts(table, patterns, set, framing);
    if (!explore(patterns, table.class_count, kept, kept + kMaxSharedLexerStates)) {
      std::string purpose = set.ignores_parser ? "" : " to find where records end";
      throw grammar.error({}, "the tokens overlap too much" + purpose + ": together they need more than " +
                                  std::to_string(kMaxSharedLexerStates) + " DFA states");
    }
    kept = patterns.size();
  }
  add_state_starts(table, patterns, set, lr, framing);
  if (explore(patterns, table.class_count, kept, kept + kMaxSharedLexerStates)) {
    kept = patterns.size();
  } else {
    std::ranges::fill(table.start_of_state, LexerTable::kDead);
    for (LexerMode& mode : table.modes) std::ranges::fill(mode.start_of_state, LexerTable::kDead);
  }

  for (uint32_t state = 0; state < kept; ++state) {
    for (uint32_t c = 0; c < table.class_count; ++c) table.next.push_back(patterns.step(state, c));
    table.accepts.insert(table.accepts.end(), {patterns.accept(state, false), patterns.accept(state, true)});
  }
  add_actions(table, set);
  if (framing.kind == RecordKind::kStarting) {
    if (set.size() < 2) throw grammar.error({}, "a grammar with `%records starting` needs a token");
    framing.start_pattern = append_dfa(table, set, *grammar.records.start_pattern);
  }
  return table;
}

}  // namespace shiftwork
