#pragma once

#include <cstdint>
#include <string_view>

namespace shiftwork {

// A converted or computed value. `text` is borrowed.
struct Scalar {
  enum class Type : uint8_t {
    kNull,
    kBool,    // `integer` is 0 or 1
    kInt,     // `integer`
    kFloat,   // `real`
    kNumber,  // `text` is a JSON number
    kText,    // `text`, which need not be UTF-8
    kTime,    // `integer` is seconds since 1970 in UTC; `text` is the fraction's digits as typed
    kJson,    // `text` is a JSON array or object
  };

  Type type = Type::kNull;
  int64_t integer = 0;
  double real = 0;
  std::string_view text;
};

}  // namespace shiftwork
