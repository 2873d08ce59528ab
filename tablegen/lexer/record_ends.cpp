// A closer is a token that follows, in some rule, a symbol that can hold a terminator. Its openers are tokens before
// it that balance it in every rule. Other brackets, such as SQL's parentheses, are not counted: one that is left open
// would draw every later record into the reject.
#include "tablegen/lexer/record_ends.h"

#include <algorithm>
#include <utility>

#include "tablegen/analysis/symbol_sets.h"

namespace shiftwork {
namespace {

constexpr std::string_view kUsualOpeners = "([{", kUsualClosers = ")]}";

bool is_usual_closer(const Symbol& symbol) {
  if (!symbol.pattern) return false;
  const Dfa& dfa = *symbol.pattern->dfa;
  return dfa.step(dfa.start, 'a') == 0 &&
         std::ranges::any_of(kUsualClosers, [&](char byte) { return dfa.step(dfa.start, byte) != 0; });
}

bool can_hold_byte(const Dfa& dfa, uint8_t byte) {
  for (uint32_t state = 1; state < dfa.state_count(); ++state) {
    if (dfa.step(state, byte) != 0) return true;
  }
  return false;
}

bool can_hold_word(const Symbol& symbol) {
  for (unsigned byte = 0; byte < 128 && symbol.pattern; ++byte) {
    if (std::isalnum(static_cast<int>(byte)) != 0 && can_hold_byte(*symbol.pattern->dfa, byte)) return true;
  }
  return false;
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

class RecordBracketFinder {
 public:
  explicit RecordBracketFinder(const Grammar& grammar) : grammar_(grammar), nesting_(grammar.terminal_count) {
    for (const Rule& rule : grammar.rules) {
      if (!rule.useless && rule.lhs != grammar.terminal_count) rules_.push_back(&rule);
    }
  }

  // The surest closers come first, and what they enclose needs no other.
  std::vector<int8_t> find() && {
    auto doubt = [&](SymbolId token) {
      return is_usual_closer(grammar_.symbols[token]) ? 0 : is_terminator(token) ? 2 : 1;
    };
    find_exposed();
    for (int level = 0; level < 3; ++level) {
      for (SymbolId closer = 1; closer < grammar_.terminal_count; ++closer) {
        if (doubt(closer) != level || nesting_[closer] != 0) continue;
        if (follows_exposed(closer) && pair_up(closer)) find_exposed();
      }
    }
    pair_across_rules();
    return std::move(nesting_);
  }

 private:
  bool is_terminator(SymbolId token) const { return std::ranges::count(grammar_.records.terminators, token) != 0; }
  int weight(SymbolId symbol) const { return grammar_.is_terminal(symbol) ? nesting_[symbol] : 0; }

  // Where the first symbol from `from` on stands that can hold a terminator outside the brackets found so far.
  size_t first_exposed(const Rule& rule, size_t from = 0) const {
    int depth = 0;
    for (size_t i = 0; i < rule.rhs.size(); ++i) {
      depth += weight(rule.rhs[i]);
      if (i >= from && depth == 0 && exposed_[rule.rhs[i]]) return i;
    }
    return rule.rhs.size();
  }

  void find_exposed() {
    exposed_.assign(grammar_.symbols.size(), false);
    for (SymbolId token : grammar_.records.terminators) exposed_[token] = true;
    for (bool changed = true; std::exchange(changed, false);) {
      for (const Rule* rule : rules_) {
        if (!exposed_[rule->lhs] && first_exposed(*rule) < rule->rhs.size()) exposed_[rule->lhs] = changed = true;
      }
    }
  }

  // Where the rule has an exposed symbol before `closer`, or else its size.
  size_t exposed_before(const Rule& rule, SymbolId closer) const {
    size_t place = first_exposed(rule, 1);
    if (place == rule.rhs.size() || rule.rhs[place] == closer) return rule.rhs.size();
    return std::find(rule.rhs.begin() + place, rule.rhs.end(), closer) != rule.rhs.end() ? place : rule.rhs.size();
  }

  bool follows_exposed(SymbolId closer) const {
    return std::ranges::any_of(rules_,
                               [&](const Rule* rule) { return exposed_before(*rule, closer) < rule->rhs.size(); });
  }

  // Whether `closer` follows wherever `symbol` stands.
  bool may_open(SymbolId symbol, SymbolId closer) const {
    if (!grammar_.is_terminal(symbol) || symbol == closer || nesting_[symbol] != 0 || is_terminator(symbol))
      return false;
    return std::ranges::all_of(rules_, [&](const Rule* rule) {
      int open = 0;
      for (SymbolId other : rule->rhs) open = other == symbol ? open + 1 : std::max(0, open - (other == closer));
      return open == 0;
    });
  }

  // Gives `closer` an opener in every rule, as near as can be to what they enclose, or changes nothing.
  bool pair_up(SymbolId closer) {
    std::vector<SymbolId> openers;
    auto opens = [&](SymbolId symbol) { return std::ranges::count(openers, symbol) != 0; };
    for (bool encloses : {true, false}) {
      for (const Rule* rule : rules_) {
        const std::vector<SymbolId>& rhs = rule->rhs;
        size_t inside = exposed_before(*rule, closer), last = std::ranges::find(rhs, closer) - rhs.begin();
        if (last == rhs.size() || (inside < rhs.size()) != encloses || std::ranges::any_of(rhs, opens)) continue;
        auto opener = std::find_if(rhs.rend() - std::min(inside, last), rhs.rend(),
                                   [&](SymbolId symbol) { return may_open(symbol, closer); });
        if (opener == rhs.rend()) return false;
        openers.push_back(*opener);
      }
    }
    auto balances = [&](const Rule* rule) {
      return std::ranges::count_if(rule->rhs, opens) == std::ranges::count(rule->rhs, closer);
    };
    if (!std::ranges::all_of(rules_, balances)) return false;
    for (SymbolId opener : openers) nesting_[opener] = 1;
    nesting_[closer] = -1;
    return true;
  }

  SymbolId literal_token(char byte) const {
    for (SymbolId token = 1; token < grammar_.terminal_count; ++token) {
      const std::optional<Pattern>& pattern = grammar_.symbols[token].pattern;
      if (pattern && pattern->literal == std::string(1, byte) && nesting_[token] == 0) return token;
    }
    return kNone;
  }

  // As in `block: head statements '}'`, where the '{' ends the rule for `head`.
  void pair_across_rules() {
    auto has_inner_terminator = [&](const Rule* rule) { return first_exposed(*rule) + 1 < rule->rhs.size(); };
    if (std::ranges::none_of(rules_, has_inner_terminator)) return;
    for (size_t i = 0; i < kUsualOpeners.size(); ++i) {
      SymbolId opener = literal_token(kUsualOpeners[i]), closer = literal_token(kUsualClosers[i]);
      auto has_both = [&](const Rule* rule) {
        return std::ranges::count(rule->rhs, opener) != 0 && std::ranges::count(rule->rhs, closer) != 0;
      };
      if (opener == kNone || closer == kNone) continue;
      if (std::ranges::any_of(rules_, has_both) && !follows_exposed(closer)) continue;
      nesting_[opener] = 1;
      nesting_[closer] = -1;
    }
  }

  const Grammar& grammar_;
  std::vector<const Rule*> rules_;
  std::vector<int8_t> nesting_;
  std::vector<bool> exposed_;  // per symbol
};

// Passing over a terminator must lose nothing: it has no value, and it is not half of a pair.
bool may_stand_alone(const Grammar& grammar, SymbolId token) {
  const Symbol& symbol = grammar.symbols[token];
  bool is_fixed = symbol.pattern && symbol.pattern->literal, is_word = can_hold_word(symbol);
  if (is_word && !is_fixed) return false;
  auto is_keyword = [&](SymbolId other) {
    const Symbol& before = grammar.symbols[other];
    return before.pattern && before.pattern->literal && can_hold_word(before);
  };
  return std::ranges::none_of(grammar.rules, [&](const Rule& rule) {
    auto place = std::ranges::find(rule.rhs, token);
    if (rule.useless || place == rule.rhs.end()) return false;
    bool is_field = !is_fixed && !rule.labels.empty() && !rule.labels[place - rule.rhs.begin()].empty();
    return is_field || is_usual_closer(symbol) || (is_word && std::any_of(rule.rhs.begin(), place, is_keyword));
  });
}

}  // namespace

std::vector<int8_t> find_record_brackets(const Grammar& grammar) { return RecordBracketFinder(grammar).find(); }

std::vector<Terminator> describe_terminators(const Grammar& grammar, const std::vector<int8_t>& nesting) {
  std::vector<Terminator> terminators;
  terminators.reserve(grammar.records.terminators.size());
  for (SymbolId token : grammar.records.terminators) {
    terminators.push_back(
        {token, can_end_with(grammar, token), nesting[token] == 0 && may_stand_alone(grammar, token)});
  }
  return terminators;
}

bool hides_brackets(const PatternSet& set, const Framing& framing, uint32_t pattern) {
  constexpr unsigned kFreeTextStarts = 80;  // of the 95 printable characters; names start with 53 at most
  SymbolId token = set.token_of(pattern);
  const std::shared_ptr<const Dfa>& dfa = set.patterns[pattern].dfa;
  if (!dfa || token == kNone || framing.nesting_of(token) != 0 || framing.terminator(token) != nullptr) return false;
  unsigned starts = 0;
  for (uint8_t byte = ' '; byte <= '~'; ++byte) starts += dfa->step(dfa->start, byte) != 0;
  // Free text in a mode of its own is the inside of a string or the like.
  if (starts < kFreeTextStarts || !set.applies(pattern, kMainMode, true)) return false;
  for (SymbolId bracket = 1; bracket < set.terminal_count; ++bracket) {
    const std::optional<std::string>& literal = set.patterns[bracket].literal;
    if (framing.nesting_of(bracket) != 0 && literal && literal->size() == 1 && can_hold_byte(*dfa, literal->front())) {
      return true;
    }
  }
  return false;
}

}  // namespace shiftwork
