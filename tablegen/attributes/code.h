#pragma once

#include "tablegen/attributes/model.h"

namespace shiftwork::attributes {

// Fills the rules, code, globals and texts of `program`. Each statement becomes the equation of the same index.
void generate_code(const AttributeGrammar& model, AttributeProgram& program);

}  // namespace shiftwork::attributes
