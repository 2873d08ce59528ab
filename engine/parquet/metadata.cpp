#include "engine/parquet/metadata.h"

#include "engine/parquet/thrift.h"

namespace shiftwork::parquet {
namespace {

enum PhysicalType : uint8_t { kBoolean = 0, kInt64 = 2, kDouble = 5, kByteArray = 6 };
enum Encoding : uint8_t { kPlainEncoding = 0, kRle = 3, kRleDictionary = 8 };
enum PageType : uint8_t { kDataPage = 0, kDictionaryPage = 2 };
enum ConvertedType : uint8_t { kUtf8 = 0, kTimestampMicros = 10 };
constexpr int kOptional = 1, kZstd = 6;

PhysicalType physical_type(Columns::Type type) {
  if (is_stored_as_text(type)) return kByteArray;
  if (type == Columns::Type::kBool) return kBoolean;
  return type == Columns::Type::kFloat ? kDouble : kInt64;
}

void write_utc_microseconds(ThriftStruct& logical_type) {
  logical_type.nested(8, [](ThriftStruct& timestamp) {
    timestamp.boolean(1, true);                                             // isAdjustedToUTC
    timestamp.nested(2, [](ThriftStruct& unit) { unit.empty_struct(2); });  // MICROS
  });
}

void write_schema_element(ThriftStruct& element, const Field& field) {
  element.i32(1, physical_type(field.type));
  element.i32(3, kOptional);
  element.binary(4, field.name);
  if (is_stored_as_text(field.type)) {
    element.i32(6, kUtf8);
    element.nested(10, [](ThriftStruct& logical_type) { logical_type.empty_struct(1); });  // STRING
  } else if (field.type == Columns::Type::kTime) {
    element.i32(6, kTimestampMicros);
    element.nested(10, write_utc_microseconds);
  }
}

void write_column_metadata(ThriftStruct& column, const Field& field, const ChunkSummary& chunk, uint64_t rows,
                           uint64_t offset) {
  column.i32(1, physical_type(field.type));
  if (chunk.dictionary_size > 0) {
    column.i32_list(2, {kPlainEncoding, kRle, kRleDictionary});
  } else {
    column.i32_list(2, {kPlainEncoding, kRle});
  }
  column.list_of_one_binary(3, field.name);
  column.i32(4, kZstd);
  column.i64(5, rows);
  column.i64(6, chunk.uncompressed_size);
  column.i64(7, chunk.size);
  column.i64(9, offset + chunk.dictionary_size);
  if (chunk.dictionary_size > 0) column.i64(11, offset);
  column.nested(12, [&](ThriftStruct& statistics) {
    statistics.i64(3, chunk.nulls);
    if (chunk.max) statistics.binary(5, *chunk.max);
    if (chunk.min) statistics.binary(6, *chunk.min);
  });
}

void write_row_group(ThriftStruct& out, const std::vector<Field>& fields, const RowGroupSummary& group,
                     uint64_t& offset) {
  uint64_t start = offset, uncompressed_size = 0;
  out.struct_list(1, fields.size(), [&](ThriftStruct& chunk, size_t i) {
    chunk.i64(2, 0);  // file_offset: required, and no longer used
    chunk.nested(3, [&](ThriftStruct& column) {
      write_column_metadata(column, fields[i], group.chunks[i], group.rows, offset);
    });
    offset += group.chunks[i].size;
    uncompressed_size += group.chunks[i].uncompressed_size;
  });
  out.i64(2, uncompressed_size);
  out.i64(3, group.rows);
  out.i64(5, start);
  out.i64(6, offset - start);
}

}  // namespace

void write_page_header(const Page& page, ByteBuffer& out) {
  bool is_dictionary = page.kind == Page::Kind::kDictionary;
  ThriftStruct::write(out, [&](ThriftStruct& header) {
    header.i32(1, is_dictionary ? kDictionaryPage : kDataPage);
    header.i32(2, page.size);
    header.i32(3, page.compressed_size);
    header.nested(is_dictionary ? 7 : 5, [&](ThriftStruct& details) {
      details.i32(1, page.values);
      details.i32(2, page.kind == Page::Kind::kIndices ? kRleDictionary : kPlainEncoding);
      if (is_dictionary) return;
      details.i32(3, kRle);  // of definition levels
      details.i32(4, kRle);  // of repetition levels
    });
  });
}

void write_footer(const std::vector<Field>& fields, const std::deque<RowGroupSummary>& groups, ByteBuffer& out) {
  uint64_t rows = 0, offset = kMagic.size();
  for (const RowGroupSummary& group : groups) rows += group.rows;
  size_t start = out.size();
  ThriftStruct::write(out, [&](ThriftStruct& file) {
    file.i32(1, 1);  // version
    file.struct_list(2, fields.size() + 1, [&](ThriftStruct& element, size_t i) {
      if (i > 0) return write_schema_element(element, fields[i - 1]);
      element.binary(4, "schema");
      element.i32(5, fields.size());
    });
    file.i64(3, rows);
    file.struct_list(4, groups.size(),
                     [&](ThriftStruct& group, size_t i) { write_row_group(group, fields, groups[i], offset); });
    file.binary(6, "shiftwork");
    // Readers trust minima and maxima only where the order is named.
    file.struct_list(7, fields.size(), [](ThriftStruct& order, size_t) { order.empty_struct(1); });
  });
  out.append_raw(static_cast<uint32_t>(out.size() - start));
  out.append(kMagic);
}

}  // namespace shiftwork::parquet
