// Parquet stores only the leaves of nested columns. Two levels per entry say where in the nesting it stands: how many
// of the things that may be missing on its path are there, and at which list it continues its row.
#pragma once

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
