#include "engine/emit/row_reader.h"

#include "engine/value/spelling.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

struct RowPlan final : ShapePlan {
  std::vector<uint32_t> cells;
};

}  // namespace

std::string extra_column_name(const Columns& columns) {
  UniqueNames names;
  for (const std::string& name : columns.names) names.claim_if_free(0, name);
  return std::string(names.claim(0, "_extra"));
}

RowReader::RowReader(const Columns& columns, bool selected) : columns_(columns), selected_(selected) {
  for (size_t i = 0; i < columns.names.size(); ++i) column_of_.emplace(columns.names[i], i);
}

std::span<const uint32_t> RowReader::read(const Record& record) {
  extra_.clear();
  std::unique_ptr<ShapePlan>* slot = record.shape->plan;
  if (slot && *slot) return static_cast<const RowPlan&>(**slot).cells;
  if (find_cells(record) && slot) {
    auto plan = std::make_unique<RowPlan>();
    plan->cells = cells_;
    *slot = std::move(plan);
  }
  return cells_;
}

bool RowReader::find_cells(const Record& record) {
  const std::vector<std::string>& names = columns_.names;
  cells_.assign(names.size(), kNone);
  if (selected_) {
    for (size_t i = 0; i < names.size(); ++i) cells_[i] = finder_.find(record, names[i]);
    return !finder_.take_used_text();
  }
  size_t next = 0;  // fields mostly come in the order of the columns
  auto place = [&](std::string_view name, uint32_t node) {
    if (next >= names.size() || names[next] != name) {
      auto column = column_of_.find(name);
      if (column == column_of_.end()) return set_aside(record, name, node);
      next = column->second;
    }
    cells_[next++] = node;
  };
  bool is_object = record.shape->nodes[0].kind == Node::Kind::kObject;
  if (is_object) {
    namer_.for_each(record, 0, place);
  } else {
    place(kValueColumn, 0);
  }
  return extra_.empty() && !(is_object && object_has_keys(record.shape->nodes, 0));
}

Scalar RowReader::other_value(const Record& record, uint32_t node) {
  const Node& found = record.shape->nodes[node];
  if (found.kind == Node::Kind::kNull) return {};
  if (found.kind == Node::Kind::kComputed) return record.computed[found.index];
  nested_.clear();
  json_.write_value(record, node, nested_);
  return {.type = Scalar::Type::kJson, .text = nested_.view()};
}

void RowReader::set_aside(const Record& record, std::string_view name, uint32_t node) {
  if (!columns_.has_extra) {
    throw Error(Error::Kind::kIo, "the field '" + std::string(name) +
                                      "' fits no column: the input changed after the columns were chosen");
  }
  extra_.push(extra_.empty() ? '{' : ',');
  valid_ &= write_json_string(extra_, name);
  extra_.push(':');
  json_.write_value(record, node, extra_);
}

std::string_view RowReader::extra() {
  if (!extra_.empty()) extra_.push('}');
  return extra_.view();
}

}  // namespace shiftwork
