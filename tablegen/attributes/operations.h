// The operators and functions of attribute rules: their types, and the instruction that each one is.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tablegen/attributes/model.h"

namespace shiftwork::attributes {

struct Operation {
  std::string_view name;
  std::vector<StaticType> parameters;
  StaticType result;
  Op op;
  int64_t constant = 0;  // the instruction's second operand, where there is one parameter
  bool swapped = false, negated = false;
};

// Whether a value of one type may stand where the other is wanted.
bool converts(StaticType from, StaticType to);
// The first operation that the call's operands fit, or null. An unknown type fits anything.
const Operation* find_operation(const Expression& call);
// Why there is none.
std::string describe_misfit(const Expression& call);
std::string_view type_name(StaticType type);

}  // namespace shiftwork::attributes
