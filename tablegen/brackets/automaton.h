#pragma once

#include <memory>

#include "engine/tables/bracket_table.h"
#include "engine/tables/table_set.h"

namespace shiftwork {

// Never null: for a grammar that does not qualify, the table holds only the reason.
std::shared_ptr<const BracketTable> build_bracket_table(const TableSet& tables);

}  // namespace shiftwork
