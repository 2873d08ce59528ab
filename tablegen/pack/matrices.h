// From the plain LR table to the sparse matrices that layouts pack.
#pragma once

#include "engine/packed/plain_tables.h"

namespace shiftwork {

// A row per state. Its default is its commonest reduction, or an error if it has none.
SparseMatrix action_matrix(const LrTable& lr, const Numbering& numbers);
// A row per nonterminal. Its default is its commonest target.
SparseMatrix goto_matrix(const LrTable& lr, const Numbering& numbers);

}  // namespace shiftwork
