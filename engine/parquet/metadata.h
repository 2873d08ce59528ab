// Parquet's page headers and footer. The field numbers are those of the format's parquet.thrift.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "engine/base/byte_buffer.h"
#include "engine/parquet/leaf.h"

namespace shiftwork::parquet {

constexpr std::string_view kMagic = "PAR1";

enum Encoding : uint8_t { kPlain = 0, kRle = 3, kDeltaBinaryPacked = 5, kDeltaLengthByteArray = 6, kRleDictionary = 8 };

struct Page {
  bool is_dictionary;
  Encoding encoding;
  size_t entries;  // with nulls
  size_t size, compressed_size;
};

// One leaf column of one row group.
struct ChunkSummary {
  uint64_t entries = 0, nulls = 0;
  std::optional<uint64_t> nans;
  uint64_t size = 0, uncompressed_size = 0;
  uint64_t dictionary_size = 0;  // of its first page, if that is a dictionary
  Encoding encoding = kPlain;
  std::optional<std::string> min, max;  // in plain encoding
};

struct RowGroupSummary {
  uint64_t rows = 0;
  std::vector<ChunkSummary> chunks;
};

void write_page_header(const Page& page, ByteBuffer& out);
// For a file in which the chunks follow kMagic and each other without a gap.
void write_footer(const Field& table, const std::deque<RowGroupSummary>& groups, ByteBuffer& out);

}  // namespace shiftwork::parquet
