// A record as a row: which node is in which column, and what is left for `_extra`.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "engine/emit/json_encoder.h"
#include "engine/emit/member_table.h"
#include "engine/emit/path_set.h"
#include "engine/emit/writers.h"

namespace shiftwork {

// `_extra`, unless a column has that name.
std::string extra_column_name(const Columns& columns);

// One per worker. It keeps its plans in the shapes, so it must be the encoder's.
class RowReader {
 public:
  // With `selected`, the columns' names are paths, and other fields are left out.
  explicit RowReader(bool selected) : selected_(selected) {}

  // The row's cells, valid until the next call. `other` is as for MemberTable::pick.
  template <class Other>
  std::span<const PickedMember> read(const Record& record, MemberTable& columns, Other other) {
    std::unique_ptr<ShapePlan>* slot = record.shape->plan;
    holds_for_shape_ = slot && *slot && static_cast<const Plan&>(**slot).round == round_;
    if (holds_for_shape_) return static_cast<const Plan&>(**slot).cells;
    cells_.clear();
    bool all_placed = true;
    auto place = [&](std::string_view name, uint32_t node) {
      uint32_t column = other(name, node);
      all_placed &= column != kNone;
      return column;
    };
    if (selected_) {
      find_paths(record, columns);
    } else if (record.shape->nodes[0].kind == Node::Kind::kObject) {
      columns.pick(record, 0, namer_, cells_, place);
    } else if (uint32_t column = columns.find(kValueColumn);
               column != kNone || (column = place(kValueColumn, 0)) != kNone) {
      cells_.push_back({column, 0});
    }
    if (slot && all_placed) keep_plan(record);
    return cells_;
  }
  // Whether every record of the shape just read has those same cells.
  bool holds_for_shape() const { return holds_for_shape_; }
  // Before a read with other columns.
  void forget_plans() {
    ++round_;
    paths_ = {};
  }

 private:
  struct Plan final : ShapePlan {
    std::vector<PickedMember> cells;
    uint64_t round = 0;
  };

  void find_paths(const Record& record, const MemberTable& paths);
  void keep_plan(const Record& record);

  bool selected_, holds_for_shape_ = false;
  uint64_t round_ = 0;
  std::vector<PickedMember> cells_;
  PathSet paths_;  // the selected columns
  MemberNamer namer_;
};

// Spells what a cell cannot hold as it is. One per worker.
class CellSpeller {
 public:
  explicit CellSpeller(Kernel kernel) : json_(kernel) {}

  // Nested values are JSON text. Valid until the next call.
  Scalar value(const Record& record, uint32_t node);
  // Adds a field to the row's `_extra`.
  void set_aside(const Record& record, std::string_view name, uint32_t node);
  // What was set aside as a JSON object, or nothing. Valid until more is.
  std::string_view take_extra();

  bool take_saw_invalid_utf8() {
    valid_ &= !json_.take_saw_invalid_utf8();
    return !std::exchange(valid_, true);
  }

 private:
  JsonEncoder json_;
  std::string scratch_;
  ByteBuffer nested_, extra_;
  bool valid_ = true;
};

// For a field that has no place although the columns were chosen to hold all.
[[noreturn]] void fail_changed_input(std::string_view field);

}  // namespace shiftwork
