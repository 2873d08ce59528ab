// Encodes one column of one row group.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/parquet/dictionary.h"
#include "engine/parquet/metadata.h"

namespace shiftwork::parquet {

// One block's values for a column. Repeats are dropped while the text is in cache, so a row group waits in little
// memory. Anything but text is its eight bytes.
struct ColumnValues {
  Dictionary distinct;
  std::vector<uint32_t> rows;  // ids in `distinct`, or kNone for null
};

// Some rows of one block.
struct RowRange {
  std::shared_ptr<const std::vector<ColumnValues>> columns;
  size_t begin, end;
};

// The bytes depend on the values only, not on how they were cut into ranges.
ChunkSummary write_column_chunk(std::span<const RowRange> ranges, size_t column, Columns::Type type, ByteBuffer& out);

}  // namespace shiftwork::parquet
