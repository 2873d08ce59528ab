#include "engine/value/record_type.h"

#include <algorithm>

#include "engine/tables/attribute_program.h"

namespace shiftwork {
namespace {

void add_columns(RecordType& type, const Input& input, const TimeOptions& time) {
  for (const Column& column : input.columns) {
    type.names.push_back(column.name);
    type.column_converters.push_back(column.type ? static_cast<uint32_t>(type.converters.size()) : 0);
    if (!column.type) continue;
    for (Conversion conversion : input.tables->values.conversions) {
      conversion.type = *column.type;
      conversion.decimal_comma = column.decimal_comma;
      if (conversion.type != Conversion::Type::kText) {
        conversion.null_spellings.emplace_back();
        conversion.strip_front = conversion.strip_back = " ";
      }
      type.converters.emplace_back(conversion, time);
    }
  }
  type.pads_rows = input.pads_rows;
  if (input.closing_delimiter == 0) return;
  // A cell starts with its delimiter, so none is a truth value, and only the delimiter alone passes, as null.
  type.spare_cell = static_cast<uint32_t>(type.converters.size());
  type.converters.emplace_back(Conversion{.strip_back = input.closing_delimiter == ' ' ? "" : " ",
                                          .null_spellings = {{input.closing_delimiter}},
                                          .type = Conversion::Type::kBool},
                               time);
}

void add_computed_field(RecordType& type, const std::string& wanted) {
  const ValueSchema& schema = type.tables->values;
  auto taken = [&](const std::string& name) {
    auto is_named = [&](const ValueSchema::Member& member) { return schema.names[member.name] == name; };
    return std::any_of(schema.record_members.begin(), schema.record_members.end(), is_named) ||
           std::count(type.names.begin() + schema.names.size(), type.names.end(), name) != 0;
  };
  std::string name = wanted;
  for (int repeat = 2; taken(name); ++repeat) name = wanted + "_" + std::to_string(repeat);
  type.names.push_back(name);
  ++type.computed_count;
}

}  // namespace

RecordType make_record_type(const Input& input, const TimeOptions& time, bool with_source) {
  const TableSet& tables = *input.tables;
  RecordType type{input.tables, tables.values.names, {}, input.kind != InputKind::kText};
  bool decimal_comma = !input.columns.empty() && input.columns[0].decimal_comma;
  for (Conversion conversion : tables.values.conversions) {
    conversion.decimal_comma |= decimal_comma && conversion.type == Conversion::Type::kText;
    type.converters.emplace_back(conversion, time);
  }
  add_columns(type, input, time);
  if (tables.attributes) {
    type.evaluates = !type.token_input || !tables.attributes->reads_tokens(tables.lr);
    for (const std::string& name : tables.attributes->field_names) add_computed_field(type, name);
  }
  if (with_source) {
    add_computed_field(type, "file");
    add_computed_field(type, "line");
  }
  return type;
}

}  // namespace shiftwork
