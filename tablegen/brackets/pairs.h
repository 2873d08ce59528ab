// Which tokens of a grammar are brackets.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/tables/lr_table.h"

namespace shiftwork {

// Thrown where a grammar turns out to have no bracket automaton, or none that finds its values.
struct BracketObstacle {
  std::string reason;  // in the user's words
};

// As "the rule `list: item list` on line 7".
std::string describe_rule(const LrTable& lr, RuleId rule);

class BracketPairs {
 public:
  explicit BracketPairs(const LrTable& lr);

  // Per terminal, 1 for an opening bracket and -1 for a closing one. They balance within every rule.
  const std::vector<int8_t>& nesting() const { return nesting_; }
  // A rule that nests without brackets, and so lets `symbols` pile up on the stack. kNone if none is found.
  RuleId rule_that_piles_up(std::span<const SymbolId> symbols) const;

 private:
  bool is_terminal(SymbolId symbol) const { return symbol < lr_.terminal_count; }
  bool nests_openly(const LrRule& rule, size_t place) const;
  void enclose(const LrRule& rule, size_t place, bool only_usual);
  bool try_pair(SymbolId open, SymbolId close);
  bool balance(int& tries);

  const LrTable& lr_;
  std::vector<int8_t> nesting_;
  std::vector<uint32_t> component_;  // per symbol. Those that derive each other outside brackets share one
};

}  // namespace shiftwork
