// Random sentences of a grammar. It knows nothing of precedence: the tables have the last word on each.
#pragma once

#include <vector>

#include "inspect/generate/random.h"
#include "inspect/generate/rule_odds.h"

namespace shiftwork {

// Each function appends one sentence to `out`, closed by kEndToken.
class SentenceMaker {
 public:
  SentenceMaker(const Grammar& grammar, const std::vector<bool>& banned, uint64_t seed);

  void add_random(std::vector<uint16_t>& out);

  // Whether some sentence uses the rule.
  bool reaches(RuleId rule) const;
  // A sentence that uses `rule`. Attempt 0 is the simplest; later ones vary the surroundings more and more.
  void add_using(RuleId rule, unsigned attempt, std::vector<uint16_t>& out);
  // A sentence in which a list has `repeats` items, where the grammar has a list.
  void add_long(size_t repeats, std::vector<uint16_t>& out);

 private:
  // A place on a rule's right side.
  struct Use {
    RuleId rule = kNone;
    uint32_t position = 0;
  };
  // What a nonterminal becomes once its unit rules are applied: a stretch of recipe_symbols_, last symbol first.
  struct Recipe {
    uint32_t first, size;
  };

  void find_uses();
  void add_recipes(SymbolId nonterminal);
  void expand(SymbolId symbol, size_t free_steps, std::vector<uint16_t>& out);
  void expand_all(std::span<const SymbolId> symbols, size_t free_steps, std::vector<uint16_t>& out);
  void surround(SymbolId symbol, unsigned detours, std::vector<SymbolId>& form);

  const Grammar& grammar_;
  RuleOdds odds_;
  Random random_;
  std::vector<std::vector<Use>> uses_;  // per nonterminal; the first is nearest to the start symbol
  std::vector<SymbolId> reached_;       // nonterminals, nearest first
  std::vector<std::vector<Recipe>> recipes_;
  std::vector<SymbolId> recipe_symbols_, pending_;
  std::vector<uint32_t> recipe_of_rule_;
};

}  // namespace shiftwork
