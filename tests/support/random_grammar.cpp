#include "tests/support/random_grammar.h"

#include <array>
#include <random>
#include <set>

#include "tablegen/analysis/shortest.h"
#include "tablegen/analysis/symbol_sets.h"

namespace shiftwork::test {
namespace {

// The standard's distributions differ between libraries; its engines do not.
class Dice {
 public:
  explicit Dice(uint64_t seed) : engine_(seed) {}
  uint32_t below(size_t bound) { return static_cast<uint32_t>(engine_() % bound); }
  bool one_in(uint32_t odds) { return below(odds) == 0; }

 private:
  std::mt19937_64 engine_;
};

std::string quoted_letter(uint32_t index) { return {'\'', static_cast<char>('a' + index), '\''}; }

std::string random_precedences(Dice& dice, uint32_t tokens) {
  constexpr std::array kDirectives = {"%left", "%left", "%right", "%right", "%nonassoc", "%precedence"};
  std::string text;
  uint32_t first = dice.below(tokens);
  for (uint32_t i = 0; i < tokens; ++i) {
    if (i > 0 && dice.one_in(5)) continue;
    if (i == 0 || !dice.one_in(3))
      text += std::string(i == 0 ? "" : "\n") + kDirectives[dice.below(kDirectives.size())];
    text += " " + quoted_letter((first + i) % tokens);
  }
  return text + "\n";
}

std::vector<SymbolId> tokens_in_rules(const Grammar& grammar) {
  std::set<SymbolId> tokens;
  for (const Rule& rule : grammar.rules) {
    for (SymbolId symbol : rule.rhs) {
      if (symbol != kEndToken && grammar.is_terminal(symbol)) tokens.insert(symbol);
    }
  }
  return {tokens.begin(), tokens.end()};
}

}  // namespace

std::string random_grammar(uint64_t seed, const GrammarShape& shape) {
  Dice dice(seed);
  uint32_t nonterminals = 1 + dice.below(shape.max_nonterminals), tokens = 2 + dice.below(shape.max_tokens - 1);
  std::string text = (shape.precedence ? random_precedences(dice, tokens) : "") + "%%\n";
  for (uint32_t lhs = 0; lhs < nonterminals; ++lhs) {
    uint32_t alternatives = 1 + dice.below(shape.max_alternatives) + (lhs == 0), grounded = dice.below(alternatives);
    text += "n" + std::to_string(lhs) + " :";
    for (uint32_t alternative = 0; alternative < alternatives; ++alternative) {
      // One alternative uses only later nonterminals, so that each derives a string.
      uint32_t least = alternative == grounded ? lhs + 1 : 0;
      uint32_t length = dice.one_in(8) ? 0 : 1 + dice.below(shape.max_length);
      if (length == 0) text += " %empty";
      for (uint32_t i = 0; i < length; ++i) {
        bool token = least == nonterminals || dice.one_in(2);
        text += token ? " " + quoted_letter(dice.below(tokens))
                      : " n" + std::to_string(least + dice.below(nonterminals - least));
      }
      if (shape.precedence && dice.one_in(5)) text += " %prec " + quoted_letter(dice.below(tokens));
      text += alternative + 1 < alternatives ? " |" : " ;\n";
    }
  }
  return text;
}

std::vector<Sentence> random_sentences(const Grammar& grammar, uint64_t seed, size_t count, size_t length) {
  Dice dice(seed);
  Relation rules_of = rules_by_left_side(grammar);
  ShortestDerivations shortest(grammar);
  std::vector<Sentence> sentences(count);
  for (Sentence& sentence : sentences) {
    std::vector<SymbolId> pending{grammar.start()};
    for (size_t steps = 0; !pending.empty(); ++steps) {
      SymbolId symbol = pending.back();
      pending.pop_back();
      if (grammar.is_terminal(symbol)) {
        sentence.push_back(symbol);
        continue;
      }
      bool free = steps < 20 * length && sentence.size() + pending.size() < length;
      RuleId rule = free ? rules_of[symbol][dice.below(rules_of[symbol].size())] : uint32_t{shortest.rule[symbol]};
      pending.insert(pending.end(), grammar.rules[rule].rhs.rbegin(), grammar.rules[rule].rhs.rend());
    }
  }
  return sentences;
}

Sentence mutated(const Grammar& grammar, Sentence sentence, uint64_t seed) {
  Dice dice(seed);
  std::vector<SymbolId> tokens = tokens_in_rules(grammar);
  if (tokens.empty()) return sentence;
  auto place = sentence.begin() + dice.below(sentence.size() + 1);
  bool drop = place != sentence.end() && !dice.one_in(3);
  if (drop) place = sentence.erase(place);
  if (!drop || dice.one_in(2)) sentence.insert(place, tokens[dice.below(tokens.size())]);
  return sentence;
}

std::vector<Sentence> all_strings(const Grammar& grammar, size_t length) {
  std::vector<SymbolId> tokens = tokens_in_rules(grammar);
  std::vector<Sentence> strings(1);
  for (size_t next = 0; next < strings.size() && strings[next].size() < length; ++next) {
    for (SymbolId token : tokens) {
      strings.push_back(strings[next]);
      strings.back().push_back(token);
    }
  }
  return strings;
}

std::string token_names(const Grammar& grammar, const Sentence& sentence) {
  std::string text;
  for (SymbolId token : sentence) text += (text.empty() ? "" : " ") + grammar.symbols[token].name;
  return text;
}

}  // namespace shiftwork::test
