// One block's records as columns, in the memory layout of Apache Arrow. Parquet and the Arrow stream are made from it.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/base/byte_buffer.h"
#include "engine/value/field.h"

namespace shiftwork {

struct ColumnArray {
  template <class Value>
  const Value* values_as() const {
    return reinterpret_cast<const Value*>(values.view().data());
  }
  uint32_t offset(size_t row) const { return reinterpret_cast<const uint32_t*>(offsets.view().data())[row]; }

  uint32_t length = 0, null_count = 0;
  ByteBuffer validity;  // a bit per row
  ByteBuffer offsets;   // of text and lists: 32 bits per row and one more, into `values` or the child
  ByteBuffer values;    // zero in a null row. At least eight readable bytes follow text
  // A struct's are as long as it is, and null wherever it is.
  std::vector<ColumnArray> children;
};

// A struct without nulls, whose children are the columns.
using ColumnBatch = ColumnArray;

// The bytes per row in `values`. None for truth values, which are bits.
constexpr size_t value_width(Field::Type type) {
  switch (type) {
    case Field::Type::kDate: return 4;
    case Field::Type::kInt:
    case Field::Type::kFloat:
    case Field::Type::kUtcTime:
    case Field::Type::kLocalTime: return 8;
    case Field::Type::kDecimal: return 16;
    default: return 0;
  }
}

}  // namespace shiftwork
