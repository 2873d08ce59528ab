#pragma once

#include <memory>

#include "engine/tables/attribute_program.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork {

bool has_attribute_rules(const Grammar& grammar);

// Null without attribute rules. Throws GrammarError for rules that are ill-formed, ill-typed or circular.
std::shared_ptr<const AttributeProgram> compile_attributes(const Grammar& grammar);

}  // namespace shiftwork
