#include "engine/parquet/metadata.h"

#include "engine/parquet/thrift.h"

namespace shiftwork::parquet {
namespace {

enum PageType : uint8_t { kDataPage = 0, kDictionaryPage = 2 };
enum ConvertedType : uint8_t { kUtf8 = 0, kListType = 3, kDecimalType = 5, kDateType = 6, kTimestampMicros = 10 };
constexpr int kOptional = 1, kRepeated = 2, kZstd = 6;

// The schema is a list of these, in pre-order. A list has a repeated group between itself and its item.
struct SchemaElement {
  const Field* field;  // null for that group
  std::string name;
};

void list_elements(const Field& parent, std::vector<SchemaElement>& elements) {
  bool is_list = parent.type == Field::Type::kList;
  if (is_list) elements.push_back({nullptr, "list"});
  for (const Field& field : parent.children) {
    elements.push_back({&field, is_list ? "element" : stored_name(field)});
    if (field.is_nested()) list_elements(field, elements);
  }
}

// Each has an older form too, for readers that know no other.
void write_logical_type(ThriftStruct& element, const Field& field) {
  auto write_plain = [&](ConvertedType older, int id) {
    element.i32(6, older);
    element.nested(10, [&](ThriftStruct& type) { type.empty_struct(id); });
  };
  bool is_utc = field.type == Field::Type::kUtcTime;
  if (field.is_text()) {
    write_plain(kUtf8, 1);
  } else if (field.type == Field::Type::kList) {
    write_plain(kListType, 3);
  } else if (field.type == Field::Type::kDate) {
    write_plain(kDateType, 6);
  } else if (field.type == Field::Type::kDecimal) {
    element.i32(6, kDecimalType);
    element.i32(7, field.scale);
    element.i32(8, field.precision);
    element.nested(10, [&](ThriftStruct& type) {
      type.nested(5, [&](ThriftStruct& decimal) {
        decimal.i32(1, field.scale);
        decimal.i32(2, field.precision);
      });
    });
  } else if (is_utc || field.type == Field::Type::kLocalTime) {
    if (is_utc && !field.nanoseconds) element.i32(6, kTimestampMicros);
    element.nested(10, [&](ThriftStruct& type) {
      type.nested(8, [&](ThriftStruct& timestamp) {
        timestamp.boolean(1, is_utc);
        timestamp.nested(2, [&](ThriftStruct& unit) { unit.empty_struct(field.nanoseconds ? 3 : 2); });
      });
    });
  }
}

void write_schema_element(ThriftStruct& out, const SchemaElement& element) {
  const Field* field = element.field;
  bool is_group = field == nullptr || field->is_nested();
  if (!is_group) out.i32(1, physical_type(*field));
  if (!is_group && physical_type(*field) == kFixedBytes) out.i32(2, value_width(field->type));
  out.i32(3, field != nullptr ? kOptional : kRepeated);
  out.binary(4, element.name);
  if (is_group) out.i32(5, field != nullptr ? field->children.size() : 1);
  if (field != nullptr) write_logical_type(out, *field);
}

void write_column_metadata(ThriftStruct& column, const Leaf& leaf, const ChunkSummary& chunk, uint64_t offset) {
  column.i32(1, physical_type(leaf.field()));
  if (chunk.dictionary_size > 0) {
    column.i32_list(2, {kPlain, kRle, kRleDictionary});
  } else {
    column.i32_list(2, {chunk.encoding, kRle});
  }
  column.binary_list(3, leaf.path);
  column.i32(4, kZstd);
  column.i64(5, chunk.entries);
  column.i64(6, chunk.uncompressed_size);
  column.i64(7, chunk.size);
  column.i64(9, offset + chunk.dictionary_size);
  if (chunk.dictionary_size > 0) column.i64(11, offset);
  column.nested(12, [&](ThriftStruct& statistics) {
    statistics.i64(3, chunk.nulls);
    if (chunk.max) statistics.binary(5, *chunk.max);
    if (chunk.min) statistics.binary(6, *chunk.min);
    if (chunk.nans) statistics.i64(9, *chunk.nans);
  });
}

void write_row_group(ThriftStruct& out, const std::vector<Leaf>& leaves, const RowGroupSummary& group,
                     uint64_t& offset) {
  uint64_t start = offset, uncompressed_size = 0;
  out.struct_list(1, leaves.size(), [&](ThriftStruct& chunk, size_t i) {
    chunk.i64(2, 0);  // file_offset: required, and no longer used
    chunk.nested(3, [&](ThriftStruct& column) { write_column_metadata(column, leaves[i], group.chunks[i], offset); });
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
  ThriftStruct::write(out, [&](ThriftStruct& header) {
    header.i32(1, page.is_dictionary ? kDictionaryPage : kDataPage);
    header.i32(2, page.size);
    header.i32(3, page.compressed_size);
    header.nested(page.is_dictionary ? 7 : 5, [&](ThriftStruct& details) {
      details.i32(1, page.entries);
      details.i32(2, page.encoding);
      if (page.is_dictionary) return;
      details.i32(3, kRle);  // of definition levels
      details.i32(4, kRle);  // of repetition levels
    });
  });
}

void write_footer(const Field& table, const std::deque<RowGroupSummary>& groups, ByteBuffer& out) {
  std::vector<Leaf> leaves = leaves_of(table);
  std::vector<SchemaElement> elements;
  list_elements(table, elements);
  uint64_t rows = 0, offset = kMagic.size();
  for (const RowGroupSummary& group : groups) rows += group.rows;
  size_t start = out.size();
  ThriftStruct::write(out, [&](ThriftStruct& file) {
    file.i32(1, 1);  // version
    file.struct_list(2, elements.size() + 1, [&](ThriftStruct& element, size_t i) {
      if (i > 0) return write_schema_element(element, elements[i - 1]);
      element.binary(4, "schema");
      element.i32(5, table.children.size());
    });
    file.i64(3, rows);
    file.struct_list(4, groups.size(),
                     [&](ThriftStruct& group, size_t i) { write_row_group(group, leaves, groups[i], offset); });
    file.binary(6, "shiftwork");
    // Readers trust minima and maxima only where the order is named.
    file.struct_list(7, leaves.size(), [](ThriftStruct& order, size_t) { order.empty_struct(1); });
  });
  out.append_raw(static_cast<uint32_t>(out.size() - start));
  out.append(kMagic);
}

}  // namespace shiftwork::parquet
