// Parquet's page headers and footer. The field numbers are those of the format's parquet.thrift.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "engine/base/byte_buffer.h"
#include "engine/emit/writers.h"

namespace shiftwork::parquet {

constexpr std::string_view kMagic = "PAR1";

struct Field {
  std::string name;
  Columns::Type type;
};

constexpr bool is_stored_as_text(Columns::Type type) {
  return type == Columns::Type::kAny || type == Columns::Type::kText || type == Columns::Type::kJson;
}

struct Page {
  enum class Kind : uint8_t { kDictionary, kIndices, kPlain };

  Kind kind;
  size_t values;  // with nulls
  size_t size, compressed_size;
};

// One column of one row group.
struct ChunkSummary {
  uint64_t size = 0, uncompressed_size = 0;
  uint64_t dictionary_size = 0;  // of its first page, if that is a dictionary
  uint64_t nulls = 0;
  std::optional<std::string> min, max;  // in plain encoding
};

struct RowGroupSummary {
  uint64_t rows = 0;
  std::vector<ChunkSummary> chunks;
};

void write_page_header(const Page& page, ByteBuffer& out);
// For a file in which the chunks follow kMagic and each other without a gap.
void write_footer(const std::vector<Field>& fields, const std::deque<RowGroupSummary>& groups, ByteBuffer& out);

}  // namespace shiftwork::parquet
