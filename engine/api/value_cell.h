#pragma once

#include "shiftwork/value.h"

namespace shiftwork {

// What a Value points to. The cells of a record stand in pre-order.
struct ValueCell {
  Value::Type type = Value::Type::kNull;
  uint32_t extent = 1;  // this cell and its descendants
  int64_t integer = 0;  // also a truth value, a time in microseconds, or the number of members
  double real = 0;
  std::string_view name, text;
};

}  // namespace shiftwork
