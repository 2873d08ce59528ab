// Which patterns a forecast offers after each token.
#pragma once

#include <vector>

#include "engine/tables/forecast_table.h"
#include "engine/tables/table_set.h"
#include "tablegen/lexer/pattern_union.h"

namespace shiftwork {

struct ForecastOffers {
  using Groups = ForecastTable::Groups;
  static constexpr uint32_t kAny = 0, kFirst = 1;  // after an error, and at the start of a record

  // Without `follows_tokens`, every offer is of every pattern.
  ForecastOffers(const PatternSet& set, const TableSet& tables, bool follows_tokens);

  std::vector<Groups> groups;    // per pattern; 0 for one that is in every offer
  std::vector<bool> is_used;     // per pattern: some state of the parser has it tried
  std::vector<bool> is_keyword;  // per pattern: one word of several bytes
  std::vector<Groups> needed;    // per LR state
  std::vector<Groups> offers;    // the distinct ones
  std::vector<uint32_t> after;   // per terminal, an index of `offers`
};

}  // namespace shiftwork
