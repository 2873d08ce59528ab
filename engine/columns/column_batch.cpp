#include "engine/columns/column_batch.h"

#include <numeric>

namespace shiftwork {
namespace {

void grow_with_zeros(ByteBuffer& buffer, size_t size) {
  size_t more = size - buffer.size();
  std::memset(buffer.room(more + 8), 0, more);
  buffer.set_end(buffer.data() + size);
}

void set_bit(ByteBuffer& bits, uint32_t row) { reinterpret_cast<uint8_t*>(bits.data())[row / 8] |= 1 << row % 8; }

// Returns the first new row.
uint32_t add_zeros(ColumnArray& array, const Field& field, uint32_t length) {
  grow_with_zeros(array.validity, (length + 7) / 8);
  if (field.is_text() || field.type == Field::Type::kList) {
    grow_with_zeros(array.offsets, (size_t{length} + 1) * sizeof(uint32_t));
  }
  if (field.type == Field::Type::kBool) grow_with_zeros(array.values, (length + 7) / 8);
  if (size_t width = value_width(field.type)) grow_with_zeros(array.values, length * width);
  return std::exchange(array.length, length);
}

}  // namespace

void lengthen(ColumnArray& array, const Field& field, uint32_t length) {
  uint32_t begin = add_zeros(array, field, length), end = length;
  for (; begin < end && begin % 8 != 0; ++begin) set_bit(array.validity, begin);
  for (; begin < end && end % 8 != 0; --end) set_bit(array.validity, end - 1);
  std::memset(array.validity.data() + begin / 8, 0xFF, (end - begin) / 8);
}

void lengthen(ColumnArray& array, const Field& field, uint32_t length, std::span<const Cell> present) {
  if (present.size() == length - array.length) return lengthen(array, field, length);
  array.null_count += length - add_zeros(array, field, length) - static_cast<uint32_t>(present.size());
  auto* bits = reinterpret_cast<uint8_t*>(array.validity.data());
  for (Cell cell : present) bits[cell.row / 8] |= 1 << cell.row % 8;
}

void sum_sizes(ColumnArray& array, uint32_t first_row) {
  auto* offsets = reinterpret_cast<uint32_t*>(array.offsets.data());
  std::partial_sum(offsets + first_row, offsets + array.length + 1, offsets + first_row);
}

std::unique_ptr<ColumnBatch> SpareBatches::take() {
  std::lock_guard lock(mutex_);
  if (batches_.empty()) return std::make_unique<ColumnBatch>();
  std::unique_ptr<ColumnBatch> batch = std::move(batches_.back());
  batches_.pop_back();
  return batch;
}

void SpareBatches::give(std::unique_ptr<ColumnBatch> batch) {
  std::lock_guard lock(mutex_);
  batches_.push_back(std::move(batch));
}

}  // namespace shiftwork
