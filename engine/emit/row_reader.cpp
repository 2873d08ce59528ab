#include "engine/emit/row_reader.h"

#include "engine/value/spelling.h"
#include "shiftwork/error.h"

namespace shiftwork {

std::string extra_column_name(const Columns& columns) {
  UniqueNames names;
  for (const Field& field : columns.fields) names.claim_if_free(0, field.name);
  return std::string(names.claim(0, "_extra"));
}

void RowReader::find_paths(const Record& record, const MemberTable& paths) {
  paths_.take_used_text();
  while (paths_.size() < paths.size()) paths_.add(paths.name(static_cast<uint32_t>(paths_.size())));
  std::span<const uint32_t> nodes = paths_.find(record);
  for (uint32_t i = 0; i < nodes.size(); ++i) {
    if (nodes[i] != kNone) cells_.push_back({i, nodes[i]});
  }
}

void RowReader::keep_plan(const Record& record) {
  std::span<const Node> nodes = record.shape->nodes;
  if (selected_ ? paths_.take_used_text() : nodes[0].kind == Node::Kind::kObject && object_has_keys(nodes, 0)) return;
  auto plan = std::make_unique<Plan>();
  plan->cells = cells_;
  plan->round = round_;
  *record.shape->plan = std::move(plan);
}

Scalar CellSpeller::value(const Record& record, uint32_t node) {
  const Node& found = record.shape->nodes[node];
  if (found.kind == Node::Kind::kNull) return {};
  if (found.kind == Node::Kind::kComputed) return record.computed[found.index];
  if (found.kind == Node::Kind::kLeaf) {
    return record.shape->type->converters[found.index].convert(record.slice(found.extent), scratch_);
  }
  nested_.clear();
  json_.write_value(record, node, nested_);
  return {.type = Scalar::Type::kJson, .text = nested_.view()};
}

void CellSpeller::set_aside(const Record& record, std::string_view name, uint32_t node) {
  extra_.push(extra_.empty() ? '{' : ',');
  valid_ &= write_json_string(extra_, name);
  extra_.push(':');
  json_.write_value(record, node, extra_);
}

std::string_view CellSpeller::take_extra() {
  if (!extra_.empty()) extra_.push('}');
  std::string_view text = extra_.view();
  extra_.clear();
  return text;
}

void fail_changed_input(std::string_view field) {
  throw Error(Error::Kind::kIo,
              "the field '" + std::string(field) + "' fits no column: the input changed after the columns were chosen");
}

}  // namespace shiftwork
