// Parquet stores only the leaves of nested columns. Two levels per entry say where in the nesting it stands: how many
// of the things that may be missing on its path are there, and at which list it continues its row.
#pragma once

#include <bit>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "engine/columns/column_batch.h"

namespace shiftwork::parquet {

enum PhysicalType : uint8_t { kBoolean = 0, kInt32 = 1, kInt64 = 2, kDouble = 5, kByteArray = 6, kFixedBytes = 7 };
PhysicalType physical_type(const Field& field);

struct Leaf {
  const Field& field() const { return *fields.back(); }

  std::vector<const Field*> fields;  // from the column down
  std::vector<uint32_t> children;    // the number of each within the one above
  std::vector<std::string> path;     // as Parquet names it
  uint8_t max_definition = 0, max_repetition = 0;
};
// They point into `table`.
std::vector<Leaf> leaves_of(const Field& table);
// A field's name, as UTF-8.
std::string stored_name(const Field& field);

// Some rows of one block.
struct RowRange {
  std::shared_ptr<const ColumnBatch> batch;
  uint32_t begin, end;
};

// Those of the leaf's own array.
struct LeafRange {
  const ColumnArray* array;
  uint32_t begin, end;
};

// Whether visit(row) is true for all rows that are not null. It stops at the first false.
template <class Visit>
[[gnu::always_inline]] inline bool all_present(const LeafRange& range, Visit visit) {
  constexpr size_t kWordRows = 64;
  const ColumnArray& array = *range.array;
  if (array.null_count == array.length) return true;
  for (size_t first = range.begin / kWordRows * kWordRows, end = range.end; first < end; first += kWordRows) {
    uint64_t bits = 0;
    std::memcpy(&bits, array.validity.view().data() + first / 8, sizeof bits);
    if (first < range.begin) bits &= UINT64_MAX << (range.begin - first);
    if (end - first < kWordRows) bits &= ~(UINT64_MAX << (end - first));
    for (; bits != 0; bits &= bits - 1) {
      if (!visit(first + std::countr_zero(bits))) return false;
    }
  }
  return true;
}

// Likewise for visit(text).
template <class Visit>
[[gnu::always_inline]] inline bool all_texts(std::span<const LeafRange> ranges, Visit visit) {
  for (const LeafRange& range : ranges) {
    const auto* offsets = reinterpret_cast<const uint32_t*>(range.array->offsets.view().data());
    const char* bytes = range.array->values_as<char>();
    if (!all_present(range, [&](size_t row) { return visit({bytes + offsets[row], offsets[row + 1] - offsets[row]}); }))
      return false;
  }
  return true;
}

class LevelFinder {
 public:
  void find(const Leaf& leaf, std::span<const RowRange> rows);

  // Per entry. There are no repetitions without a list.
  std::vector<uint8_t> definitions, repetitions;
  std::vector<LeafRange> ranges;

 private:
  void add_validity(const LeafRange& range, size_t first, uint8_t live);
  void expand_list(const LeafRange& range, size_t first, uint8_t live, uint8_t depth);

  std::vector<uint8_t> outer_definitions_, outer_repetitions_;
};

}  // namespace shiftwork::parquet
