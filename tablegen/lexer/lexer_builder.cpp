#include "tablegen/lexer/lexer_builder.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "tablegen/analysis/symbol_sets.h"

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

bool can_end_with(const Grammar& grammar, SymbolId token) {
  std::vector<bool> nullable = nullable_symbols(grammar), ends(grammar.symbols.size());
  ends[token] = true;
  for (bool changed = true; std::exchange(changed, false);) {
    for (const Rule& rule : grammar.rules) {
      auto last = std::find_if(rule.rhs.rbegin(), rule.rhs.rend(), [&](SymbolId s) { return ends[s] || !nullable[s]; });
      if (rule.useless || ends[rule.lhs] || last == rule.rhs.rend() || !ends[*last]) continue;
      ends[rule.lhs] = changed = true;
    }
  }
  return ends[grammar.start()];
}

}  // namespace

Framing build_framing(const Grammar& grammar) {
  const RecordDeclaration& records = grammar.records;
  Framing framing{.kind = records.kind, .lines = grammar.line_rules};
  if (records.kind == RecordKind::kEnding) {
    framing.separator = records.separator;
    framing.separator_in_rules = can_end_with(grammar, records.separator);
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
  std::vector<uint32_t> patterns = set.skips;
  LrTable::Row row = lr.row(state);
  bool may_end = false;
  for (size_t i = 0; i < row.symbols.size() && row.symbols[i] < lr.terminal_count; ++i) {
    if (Action::from_bits(row.actions[i]).kind() == Action::kError) continue;
    may_end |= row.symbols[i] == kEndToken;
    if (row.symbols[i] != kEndToken) patterns.push_back(row.symbols[i]);
  }
  if (framing.kind == RecordKind::kEnding && (state == 0 || may_end)) {
    patterns.push_back(framing.separator);
  }
  if (framing.kind == RecordKind::kElements && may_end)
    patterns.insert(patterns.end(), {framing.separator, framing.close});
  if (state == 0 && set.gap != kNone) patterns.push_back(set.gap);
  return patterns;
}

LexerTable build_lexer(const Grammar& grammar, const PatternSet& set, const LrTable& lr, Framing& framing) {
  LexerTable table;
  table.class_count = static_cast<uint32_t>(set.representatives.size());
  table.class_of.assign(set.class_of.begin(), set.class_of.end());
  table.rank = set.rank;
  table.gap_pattern = set.gap;

  PatternUnion patterns(set);
  for (uint32_t pattern = 0; pattern < set.size(); ++pattern)
    table.start_of_pattern.push_back(patterns.start({{pattern}}));
  explore(patterns, table.class_count, 0, UINT64_MAX);

  uint32_t kept = patterns.size();
  if (framing.kind == RecordKind::kEnding || framing.kind == RecordKind::kElements) {
    std::vector<uint32_t> all(set.size());
    std::iota(all.begin(), all.end(), 0);
    table.start_of_all = patterns.start(all);
    if (!explore(patterns, table.class_count, kept, kept + kMaxSharedLexerStates)) {
      throw grammar.error({}, "the tokens overlap too much to find where records end: together they need more than " +
                                  std::to_string(kMaxSharedLexerStates) + " DFA states");
    }
    kept = patterns.size();
  }
  for (StateId state = 0; state < lr.state_count(); ++state) {
    table.start_of_state.push_back(patterns.start(lookahead_patterns(set, lr, framing, state)));
  }
  if (explore(patterns, table.class_count, kept, kept + kMaxSharedLexerStates)) {
    kept = patterns.size();
  } else {
    table.start_of_state.assign(lr.state_count(), LexerTable::kDead);
  }

  for (uint32_t state = 0; state < kept; ++state) {
    for (uint32_t c = 0; c < table.class_count; ++c) table.next.push_back(patterns.step(state, c));
    table.accepts.insert(table.accepts.end(), {patterns.accept(state, false), patterns.accept(state, true)});
  }
  if (framing.kind == RecordKind::kStarting) {
    if (set.size() < 2) throw grammar.error({}, "a grammar with `%records starting` needs a token");
    framing.start_pattern = append_dfa(table, set, *grammar.records.start_pattern);
  }
  return table;
}

}  // namespace shiftwork
