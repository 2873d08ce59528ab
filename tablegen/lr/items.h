// An item is a rule with a dot in its right side. A rule's items are consecutive: moving the dot adds one.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "tablegen/analysis/relation.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork {

using ItemId = uint32_t;

// The items of a grammar, which must outlive them.
class Items {
 public:
  explicit Items(const Grammar& grammar);

  const Grammar& grammar() const { return *grammar_; }
  uint32_t size() const { return static_cast<uint32_t>(items_.size()); }
  std::span<const uint32_t> rules_of(SymbolId nonterminal) const { return rules_of_[nonterminal]; }
  bool nullable(SymbolId symbol) const { return nullable_[symbol]; }

  ItemId first_of(RuleId rule) const { return first_of_[rule]; }
  ItemId last_of(RuleId rule) const { return first_of_[rule + 1] - 1; }
  RuleId rule(ItemId item) const { return items_[item].rule; }
  SymbolId lhs(ItemId item) const { return grammar_->rules[rule(item)].lhs; }
  uint32_t dot(ItemId item) const { return item - first_of(rule(item)); }
  // Whether states hold the item in their kernels, and not by closure.
  bool in_kernel(ItemId item) const { return item == 0 || dot(item) > 0; }
  // The symbol after the dot, or kNone.
  SymbolId next(ItemId item) const { return items_[item].next; }
  // All that follows the dot.
  std::span<const SymbolId> rest(ItemId item) const {
    return std::span(grammar_->rules[rule(item)].rhs).subspan(dot(item));
  }
  bool rest_is_nullable(ItemId item) const { return items_[item].rest_is_nullable; }

  // The kernel, then the first item of every rule that can begin at one of the dots.
  std::vector<ItemId> closure(std::span<const ItemId> kernel) const;
  // "expr: expr . '+' term"
  std::string text(ItemId item) const;

 private:
  struct Item {
    RuleId rule;
    SymbolId next;
    bool rest_is_nullable;
  };

  const Grammar* grammar_;
  Relation rules_of_;
  std::vector<bool> nullable_;
  std::vector<ItemId> first_of_;
  std::vector<Item> items_;
};

}  // namespace shiftwork
