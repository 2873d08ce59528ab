// A record as a row of a flat format.
#pragma once

#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/emit/json_encoder.h"
#include "engine/emit/selection.h"
#include "engine/emit/writers.h"

namespace shiftwork {

// `_extra`, unless a column has that name.
std::string extra_column_name(const Columns& columns);

// One per worker.
class RowReader {
 public:
  // With `selected`, the columns' names are paths and other fields are left out. `columns` outlives the reader.
  RowReader(const Columns& columns, bool selected);

  // Starts a row. Per column, the node of its value or kNone. Fields without a column are set aside.
  std::span<const uint32_t> read(const Record& record);
  // Nested values are JSON text. Valid until the next call.
  Scalar value(const Record& record, uint32_t node) {
    if (node == kNone) return {};
    const Node& found = record.shape->nodes[node];
    if (found.kind != Node::Kind::kLeaf) return other_value(record, node);
    const Converter& converter = record.shape->type->converters[found.index];
    if (converter.conversion().type == Conversion::Type::kText) {
      Converter::Peeled peeled = converter.peel(record.slice(found.extent));
      if (!peeled.null && !peeled.may_have_escapes) return {.type = Scalar::Type::kText, .text = peeled.text};
    }
    return converter.convert(record.slice(found.extent), scratch_);
  }
  // Adds a field to the row's `_extra`. Throws Error if the columns have none.
  void set_aside(const Record& record, std::string_view name, uint32_t node);
  // Ends the row. What was set aside as a JSON object, or nothing.
  std::string_view extra();

  bool take_saw_invalid_utf8() {
    valid_ &= !json_.take_saw_invalid_utf8();
    return !std::exchange(valid_, true);
  }

 private:
  // False if the result holds for this record only.
  bool find_cells(const Record& record);
  Scalar other_value(const Record& record, uint32_t node);

  const Columns& columns_;
  bool selected_;
  std::unordered_map<std::string_view, size_t> column_of_;
  std::vector<uint32_t> cells_;
  PathFinder finder_;
  MemberNamer namer_;
  JsonEncoder json_;
  std::string scratch_;
  ByteBuffer nested_, extra_;
  bool valid_ = true;
};

}  // namespace shiftwork
