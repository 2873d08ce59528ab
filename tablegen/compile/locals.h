#pragma once

#include "engine/tables/value_schema.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork {

// Resolves the names in the grammar's %local declarations. Throws GrammarError.
void add_locals(const Grammar& grammar, ValueSchema& schema);

}  // namespace shiftwork
