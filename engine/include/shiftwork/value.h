// Parsed records, as the library hands them out.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "shiftwork/error.h"

namespace shiftwork {

struct ValueCell;

// A view of a record or of a part of one. It and its texts are valid until the call that delivered them returns.
class Value {
 public:
  enum class Type : uint8_t { kNull, kBool, kInt, kFloat, kText, kTime, kArray, kObject };
  using Time = std::chrono::sys_time<std::chrono::microseconds>;
  class Iterator;

  Value();  // null
  explicit Value(const ValueCell& cell) : cell_(&cell) {}

  Type type() const;
  bool is_null() const { return type() == Type::kNull; }
  // Empty unless this is a member of an object.
  std::string_view name() const;

  // Each throws Error for another type, except that as_float() also takes an integer.
  bool as_bool() const;
  int64_t as_int() const;
  double as_float() const;
  std::string_view as_text() const;  // the input's bytes, which need not be UTF-8
  Time as_time() const;

  // The first member of that name. Null if there is none, or if this is no object.
  Value operator[](std::string_view name) const;

  // The members of an object or the items of an array, in order. Other values have none.
  size_t size() const;
  Iterator begin() const;
  Iterator end() const;

 private:
  const ValueCell* cell_;
};

class Value::Iterator {
 public:
  using value_type = Value;
  using difference_type = std::ptrdiff_t;

  Iterator() = default;
  explicit Iterator(const ValueCell* cell) : cell_(cell) {}

  Value operator*() const { return Value(*cell_); }
  Iterator& operator++();
  Iterator operator++(int);
  bool operator==(const Iterator&) const = default;

 private:
  const ValueCell* cell_ = nullptr;
};

}  // namespace shiftwork
