// One block's records as columns, in the memory layout of Apache Arrow. Parquet and the Arrow stream are made from it.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "engine/base/byte_buffer.h"
#include "engine/columns/cells.h"
#include "engine/value/field.h"

namespace shiftwork {

struct ColumnArray {
  template <class Value>
  const Value* values_as() const {
    return reinterpret_cast<const Value*>(values.view().data());
  }
  uint32_t offset(size_t row) const { return reinterpret_cast<const uint32_t*>(offsets.view().data())[row]; }

  uint32_t length = 0, null_count = 0;
  ByteBuffer validity;  // a bit per row, and eight readable bytes more
  ByteBuffer offsets;   // of text and lists: 32 bits per row and one more, into `values` or the child
  ByteBuffer values;    // zero in a null row. kPadding readable bytes follow text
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

// Adds rows of zeros. None is null, or all that have no cell.
void lengthen(ColumnArray& array, const Field& field, uint32_t length);
void lengthen(ColumnArray& array, const Field& field, uint32_t length, std::span<const Cell> present);

// Of a row that is not null yet.
inline void set_null(ColumnArray& array, uint32_t row) {
  ++array.null_count;
  reinterpret_cast<uint8_t*>(array.validity.data())[row / 8] ^= 1 << row % 8;
}

// The offsets of new rows hold their sizes, until those are summed.
inline uint32_t* sizes_of(ColumnArray& array) { return reinterpret_cast<uint32_t*>(array.offsets.data()) + 1; }
void sum_sizes(ColumnArray& array, uint32_t first_row);

// Batches whose memory can be used again, which saves its page faults. Threads share it.
class SpareBatches {
 public:
  // A new one if there is none. It may still hold anything.
  std::unique_ptr<ColumnBatch> take();
  void give(std::unique_ptr<ColumnBatch> batch);

 private:
  std::mutex mutex_;
  std::vector<std::unique_ptr<ColumnBatch>> batches_;
};

}  // namespace shiftwork
