#pragma once

#include "engine/tables/value_schema.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork {

// Works out what the grammar's labels mean. With `has_computed_fields`, a grammar without labels needs no `text`.
// Throws GrammarError where labels contradict each other.
ValueSchema build_value_schema(const Grammar& grammar, bool has_computed_fields);

}  // namespace shiftwork
