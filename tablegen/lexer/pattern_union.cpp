#include "tablegen/lexer/pattern_union.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "engine/tables/lexer_table.h"
#include "tablegen/regex/regex.h"

namespace shiftwork {
namespace {

template <class Distinguish>
void split_classes(std::array<uint8_t, 256>& class_of, Distinguish distinguish) {
  std::map<std::pair<uint8_t, uint8_t>, uint8_t> numbers;
  for (unsigned byte = 0; byte < 256; ++byte) {
    class_of[byte] = numbers.try_emplace({class_of[byte], distinguish(byte)}, numbers.size()).first->second;
  }
}

bool needs_gap_pattern(const Grammar& grammar) {
  if (grammar.records.kind != RecordKind::kEnding) return false;
  auto takes_line_ends = [](const Pattern& skip) { return skip.dfa->matches("\n") && skip.dfa->matches("\r"); };
  return std::none_of(grammar.skips.begin(), grammar.skips.end(), takes_line_ends);
}

void add_plain_patterns(const Grammar& grammar, PatternSet& set) {
  for (SymbolId token = 0; token < grammar.terminal_count; ++token) {
    set.patterns.push_back(grammar.symbols[token].pattern.value_or(Pattern{}));
  }
  for (const Pattern& skip : grammar.skips) {
    set.skips.push_back(set.size());
    set.patterns.push_back(skip);
  }
}

// Returns the pattern of each of the grammar's rules.
std::vector<uint32_t> add_lexer_rules(const Grammar& grammar, PatternSet& set) {
  std::vector<uint32_t> numbers;
  set.rules.resize(grammar.terminal_count);
  for (const LexerRule& rule : grammar.lexer_rules) {
    SymbolId token = rule.action.token;
    bool is_first = token != kNone && rule.pattern.dfa && !set.rules[token].pattern.dfa;
    numbers.push_back(is_first ? uint32_t{token} : static_cast<uint32_t>(set.rules.size()));
    if (token == kNone && rule.pattern.dfa) set.skips.push_back(numbers.back());
    (is_first ? set.rules[token] : set.rules.emplace_back()) = rule;
  }
  for (const LexerRule& rule : set.rules) set.patterns.push_back(rule.pattern);
  return numbers;
}

}  // namespace

bool has_lexer(const Grammar& grammar) {
  if (grammar.flex_matching) return true;
  auto lacks_pattern = [&](SymbolId symbol) {
    return symbol != kEndToken && grammar.is_terminal(symbol) && !grammar.symbols[symbol].pattern &&
           std::ranges::none_of(grammar.lexer_rules,
                                [&](const LexerRule& rule) { return rule.action.token == symbol; });
  };
  const RecordDeclaration& records = grammar.records;
  if (grammar.is_bison || lacks_pattern(records.open) || lacks_pattern(records.separator) ||
      lacks_pattern(records.close)) {
    return false;
  }
  return std::none_of(grammar.rules.begin(), grammar.rules.end(), [&](const Rule& rule) {
    return !rule.useless && std::any_of(rule.rhs.begin(), rule.rhs.end(), lacks_pattern);
  });
}

PatternSet::PatternSet(const Grammar& grammar)
    : terminal_count(grammar.terminal_count), ignores_parser(grammar.flex_matching), reserved(grammar.reserved) {
  std::vector<uint32_t> written_order;
  if (grammar.lexer_rules.empty()) {
    add_plain_patterns(grammar, *this);
  } else {
    written_order = add_lexer_rules(grammar, *this);
  }
  if (needs_gap_pattern(grammar)) {
    gap = size();
    patterns.push_back({std::make_shared<Dfa>(compile_regex("[\\r\\n]")), {}, false, {UINT32_MAX, 0}});
    if (has_modes()) rules.push_back({.pattern = patterns.back(), .modes = {kMainMode}});
  }

  std::vector<uint32_t> order(size()), place_written(size(), kNone);
  std::iota(order.begin(), order.end(), 0);
  for (uint32_t place = 0; place < written_order.size(); ++place) place_written[written_order[place]] = place;
  std::vector<bool> is_word(size());
  for (const ReservedWord& entry : reserved) is_word[entry.word] = true;
  auto priority = [&](uint32_t index) {
    const Pattern& pattern = patterns[index];
    if (ignores_parser) return std::tuple(!is_word[index], place_written[index], 0U, index);
    return std::tuple(!pattern.literal && !is_word[index], pattern.where.line, pattern.where.column, index);
  };
  std::sort(order.begin(), order.end(), [&](uint32_t a, uint32_t b) { return priority(a) < priority(b); });
  rank.resize(size());
  for (uint32_t place = 0; place < size(); ++place) rank[order[place]] = place;

  split_classes(class_of, [](uint8_t byte) { return byte == '\n' || byte == '\r' ? 1 : byte == 0 ? 2 : 0; });
  bool has_words = false;
  for (const Pattern& pattern : patterns) {
    if (pattern.dfa) split_classes(class_of, [&](uint8_t byte) { return pattern.dfa->class_of[byte]; });
    has_words |= pattern.whole_word;
  }
  split_classes(class_of, [](uint8_t byte) { return byte == '\r'; });
  for (const LexerRule& rule : rules) {
    for (const auto& part : {rule.head, rule.context}) {
      if (part) split_classes(class_of, [&](uint8_t byte) { return part->class_of[byte]; });
    }
  }
  if (has_words) split_classes(class_of, is_word_byte);
  if (const auto& start = grammar.records.start_pattern) {
    split_classes(class_of, [&](uint8_t byte) { return start->class_of[byte]; });
  }
  for (unsigned byte = 0; byte < 256; ++byte) {
    if (class_of[byte] == representatives.size()) representatives.push_back(byte);
  }
}

bool PatternSet::applies(uint32_t pattern, uint32_t mode, bool at_line_start) const {
  if (!has_modes()) return true;
  const LexerRule& rule = rules[pattern];
  return (at_line_start || !rule.action.at_line_start) && std::ranges::count(rule.modes, mode) != 0;
}

std::vector<uint32_t> PatternSet::patterns_for(std::vector<uint32_t> tokens) const {
  if (reserved.empty() && !has_modes()) return tokens;
  std::vector<bool> wanted(terminal_count);
  for (uint32_t token : tokens) wanted[token] = true;
  for (const ReservedWord& entry : reserved) wanted[entry.word] = wanted[entry.word] || wanted[entry.name];
  tokens.clear();
  for (uint32_t pattern = 0; pattern < size(); ++pattern) {
    if (token_of(pattern) != kNone && wanted[token_of(pattern)]) tokens.push_back(pattern);
  }
  return tokens;
}

PatternUnion::PatternUnion(const PatternSet& set) : set_(set) { intern(); }

uint32_t PatternUnion::start(std::span<const uint32_t> patterns) {
  members_.clear();
  for (uint32_t pattern : patterns) {
    if (const auto& dfa = set_.patterns[pattern].dfa) members_.push_back(uint64_t{pattern} << 32 | dfa->start);
  }
  std::sort(members_.begin(), members_.end());
  members_.erase(std::unique(members_.begin(), members_.end()), members_.end());
  return intern();
}

uint32_t PatternUnion::step(uint32_t state, uint32_t byte_class) {
  size_t cell = state * set_.representatives.size() + byte_class;
  if (next_[cell] != kNone) return next_[cell];
  members_.clear();
  for (uint64_t member : states_[state]) {
    uint32_t target = set_.patterns[member >> 32].dfa->step(uint32_t(member), set_.representatives[byte_class]);
    if (target != 0) members_.push_back(member >> 32 << 32 | target);
  }
  uint32_t target = members_.empty() ? kDead : intern();
  return next_[cell] = target;
}

bool PatternUnion::accepts_any(uint32_t state, const std::vector<bool>& wanted) const {
  std::span<const uint64_t> members = states_[state];
  return std::any_of(members.begin(), members.end(), [&](uint64_t member) {
    return wanted[member >> 32] && set_.patterns[member >> 32].dfa->accepting[uint32_t(member)] != 0;
  });
}

uint32_t PatternUnion::intern() {
  uint32_t known = states_.size(), state = states_.insert(members_);
  if (state < known) return state;
  next_.resize(next_.size() + set_.representatives.size(), kNone);
  uint32_t best[2] = {kNone, kNone};
  for (uint64_t member : members_) {
    uint32_t index = member >> 32;
    const Pattern& pattern = set_.patterns[index];
    if (pattern.dfa->accepting[uint32_t(member)] == 0) continue;
    for (int before_word = 0; before_word < (pattern.whole_word ? 1 : 2); ++before_word) {
      if (best[before_word] == kNone || set_.rank[index] < set_.rank[best[before_word]]) best[before_word] = index;
    }
  }
  accepts_.insert(accepts_.end(), best, best + 2);
  return state;
}

}  // namespace shiftwork
