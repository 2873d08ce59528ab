// The expression of --where, as it was read.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "engine/value/pcre_pattern.h"
#include "engine/value/scalar.h"

namespace shiftwork {

struct Operand {
  bool is_field = false;
  Scalar::Type type = Scalar::Type::kNull;  // of a literal: kNull, kBool, kNumber or kText
  std::string text;                         // a field's path, or a literal's value
  size_t offset = 0;                        // in the expression
};

struct Condition {
  enum class Kind : uint8_t {
    kAll,
    kAny,
    kNot,
    kEqual,
    kUnequal,
    kLess,
    kAtMost,
    kGreater,
    kAtLeast,
    kContains,
    kStartsWith,
    kEndsWith,
    kMatches,
  };

  Kind kind = Kind::kAll;
  std::vector<Condition> parts;  // of the first three kinds
  Operand left, right;
  std::shared_ptr<const PcrePattern> pattern;
};

// Throws what condition_error() makes.
Condition read_condition(std::string_view expression);
// Shows the expression with a caret under the offset.
Error condition_error(std::string_view expression, size_t offset, const std::string& message);

}  // namespace shiftwork
