// The form of a scan table that scalar steps use. Its stepper takes a state and a unit of text to a cell: the next
// state, above the unit's marks.
#pragma once

#include <utility>
#include <variant>

#include "engine/scan/column_table.h"
#include "engine/scan/pair_table.h"

namespace shiftwork {

using StepTable = std::variant<PairTable, ColumnTable>;

inline StepTable make_step_table(const ScanTable& table) {
  if (auto pairs = make_pair_table(table)) return std::move(*pairs);
  return ColumnTable(table);
}

}  // namespace shiftwork
