// A few hundred records at a time are first taken apart into each column's cells, which only point at their text.
// Then each column is converted in a loop of its own, whose branches all go one way.
#include "engine/columns/batch_writer.h"

#include <algorithm>

#include "engine/base/arena.h"
#include "engine/columns/column_filler.h"
#include "engine/emit/row_reader.h"

namespace shiftwork {
namespace {

// A column, or a part of a nested one, as one worker fills it.
struct Slot {
  Slot(const Field& filled, const TypeContext& context)
      : field(filled), is_nested(filled.is_nested()), filler(filled, context) {
    if (!is_nested) return;
    children.reserve(field.children.size());
    for (const Field& child : field.children) {
      names.add(child.name);
      children.emplace_back(child, context);
    }
  }

  // Room for `count` more cells, which are then added.
  Cell* add(size_t count) {
    char* added = cells.room(count * sizeof(Cell));
    cells.set_end(added + count * sizeof(Cell));
    return reinterpret_cast<Cell*>(added);
  }
  std::span<const Cell> take_cells() {
    std::span<const Cell> taken(reinterpret_cast<const Cell*>(cells.data()), cells.size() / sizeof(Cell));
    cells.clear();
    return taken;
  }

  const Field& field;
  bool is_nested;
  uint32_t elements = 0;  // of a list, in the batch so far
  ByteBuffer cells;
  std::vector<Slot> children;
  MemberTable names;
  ColumnFiller filler;
  size_t last_values = 0, last_offsets = 0;  // bytes in the batch before, which the next will be much like
};

class BatchBuilder final : public RecordEncoder {
 public:
  BatchBuilder(const Field& table, const Columns& columns, const WriterOptions& options)
      : columns_(columns), table_(table, columns_.context), rows_(!options.select.empty()), speller_(options.kernel) {
    for (const Field& field : columns_.fields) names_.add(field.name);
  }

  void encode(std::span<const Record> records, EncodedBlock& encoded) override {
    block_ = &static_cast<BatchBlock&>(encoded);
    if (!block_->batch) start(table_, *(block_->batch = std::make_unique<ColumnBatch>()));
    ColumnBatch& batch = *block_->batch;
    uint32_t first_row = batch.length;
    batch.length += static_cast<uint32_t>(records.size());
    gather(records, first_row);
    for (uint32_t i = 0; i < names_.size(); ++i) {
      fill(table_.children[i], batch.children[i], batch.length);
      for (const Cell& cell : misfits_) note_misfit(records[cell.row - first_row], i, cell.row);
      misfits_.clear();
    }
    if (columns_.has_extra) {
      gather_extra(records, first_row);
      fill(table_.children.back(), batch.children.back(), batch.length);
    }
    block_->saw_invalid_utf8 |= speller_.take_saw_invalid_utf8();
    arena_.reset();
  }

 private:
  // A field for `_extra`.
  struct Aside {
    uint32_t row, node;
    std::string_view name;
  };

  void start(Slot& slot, ColumnArray& array) {
    constexpr size_t kMostReserved = 4 << 20;
    slot.elements = 0;
    array.values.room(std::min(slot.last_values + slot.last_values / 8, kMostReserved));
    array.offsets.room(std::min(slot.last_offsets + slot.last_offsets / 8, kMostReserved));
    array.children.resize(slot.children.size());
    for (size_t i = 0; i < slot.children.size(); ++i) start(slot.children[i], array.children[i]);
  }

  void gather(std::span<const Record> records, uint32_t row) {
    while (!records.empty()) {
      const Record& first = records[0];
      auto cells = rows_.read(first, names_, [&](std::string_view name, uint32_t node) {
        if (columns_.has_extra) {
          asides_.push_back({row, node, keep(name)});
        } else {
          refuse_member(first, name, node);
        }
        return kNone;
      });
      uint32_t alike = 1;
      while (rows_.holds_for_shape() && alike < records.size() && records[alike].shape == first.shape) ++alike;
      if (alike == 1) {
        for (PickedMember cell : cells) place(table_.children[cell.number], first, cell.node, row);
      } else {
        for (PickedMember cell : cells) place_alike(table_.children[cell.number], records.first(alike), cell.node, row);
      }
      records = records.subspan(alike);
      row += alike;
    }
  }

  void place_alike(Slot& slot, std::span<const Record> records, uint32_t index, uint32_t row) {
    const Shape& shape = *records[0].shape;
    const Node node = shape.nodes[index];
    if (node.kind == Node::Kind::kNull) return;
    if (node.kind != Node::Kind::kLeaf || slot.is_nested) {
      for (const Record& record : records) place(slot, record, index, row++);
      return;
    }
    const Converter* converter = &shape.type->converters[node.index];
    Cell* out = slot.add(records.size());
    for (const Record& record : records) {
      std::string_view text = record.slice(node.extent);
      *out++ = {converter, text.data(), static_cast<uint32_t>(text.size()), row++};
    }
  }

  [[gnu::always_inline]] void place(Slot& slot, const Record& record, uint32_t index, uint32_t row) {
    const Node& node = record.shape->nodes[index];
    if (node.kind != Node::Kind::kLeaf || slot.is_nested) return place_other(slot, record, index, row);
    std::string_view text = record.slice(node.extent);
    *slot.add(1) = {&record.shape->type->converters[node.index], text.data(), static_cast<uint32_t>(text.size()), row};
  }

  // Recurses no deeper than the columns nest.
  void place_other(Slot& slot, const Record& record, uint32_t index, uint32_t row) {
    std::span<const Node> nodes = record.shape->nodes;
    const Node& node = nodes[index];
    if (node.kind == Node::Kind::kObject && slot.field.type == Field::Type::kStruct) {
      *slot.add(1) = {.row = row};
      size_t first = picked_.size();
      slot.names.pick(record, index, namer_, picked_, [&](std::string_view name, uint32_t member) {
        refuse_member(record, name, member);
        return kNone;
      });
      for (size_t i = first, end = picked_.size(); i < end; ++i) {
        place(slot.children[picked_[i].number], record, picked_[i].node, row);
      }
      picked_.resize(first);
    } else if (node.kind == Node::Kind::kArray && slot.field.type == Field::Type::kList) {
      uint32_t before = slot.elements;
      for (uint32_t i = index + 1; i < index + node.size; i += nodes[i].size) {
        place(slot.children[0], record, i, slot.elements++);
      }
      *slot.add(1) = {.size = slot.elements - before, .row = row};
    } else if (node.kind != Node::Kind::kNull) {
      slot.is_nested ? place_unlike(slot, record, index, row) : place_scalar(slot, record, index, row);
    }
  }

  // A computed value, or a nested one as JSON text.
  void place_scalar(Slot& slot, const Record& record, uint32_t index, uint32_t row) {
    const Node& node = record.shape->nodes[index];
    if (node.kind == Node::Kind::kComputed) return add_scalar(slot, record.computed[node.index], row);
    const Field& field = slot.field;
    if (field.reading != Field::Reading::kAsIs && (!field.is_text() || (nested_kind(node) & field.accepted) == 0)) {
      block_->misfit = field.name;
      return;
    }
    add_json(slot, speller_.value(record, index).text, row);
  }

  // A value that is not what a struct or list holds.
  void place_unlike(Slot& slot, const Record& record, uint32_t index, uint32_t row) {
    const Node& node = record.shape->nodes[index];
    bool is_nested = node.kind == Node::Kind::kObject || node.kind == Node::Kind::kArray;
    GivenValue given = given_value(record, node, scratch_);
    if (!is_nested && given.value.type == Scalar::Type::kNull) return;
    uint32_t text = columns_.context.is_xml && !is_nested ? slot.names.find(kTextMember) : kNone;
    if (columns_.context.is_xml && slot.field.type == Field::Type::kList) {
      *slot.add(1) = {.size = 1, .row = row};
      place(slot.children[0], record, index, slot.elements++);
    } else if (text != kNone) {
      *slot.add(1) = {.row = row};
      place(slot.children[text], record, index, row);
    } else if (is_nested || !slot.filler.is_null(given)) {
      block_->misfit = slot.field.name;
    }
  }

  // One that has no column. Nothing is lost if it is null, but a guess that lacks it is still wrong.
  void refuse_member(const Record& record, std::string_view name, uint32_t node) {
    if (columns_.are_guessed || speller_.value(record, node).type != Scalar::Type::kNull) block_->misfit = name;
  }

  void add_scalar(Slot& slot, const Scalar& value, uint32_t row) {
    *slot.add(1) = {nullptr, reinterpret_cast<const char*>(&value), 0, row};
  }
  void add_json(Slot& slot, std::string_view text, uint32_t row) {
    add_scalar(slot, *new (arena_.make<Scalar>()) Scalar{.type = Scalar::Type::kJson, .text = keep(text)}, row);
  }
  std::string_view keep(std::string_view text) { return {arena_.copy(std::span(text)).data(), text.size()}; }

  void fill(Slot& slot, ColumnArray& array, uint32_t length) {
    slot.filler.fill(slot.take_cells(), length, array, misfits_);
    block_->saw_invalid_utf8 |= slot.filler.take_saw_invalid_utf8();
    if (!misfits_.empty() && slot.field.reading != Field::Reading::kAsIs) {
      block_->misfit = slot.field.name;
      misfits_.clear();
    }
    slot.last_values = array.values.size();
    slot.last_offsets = array.offsets.size();
    for (size_t i = 0; i < slot.children.size(); ++i) {
      fill(slot.children[i], array.children[i], slot.field.type == Field::Type::kList ? slot.elements : length);
    }
  }

  void note_misfit(const Record& record, uint32_t column, uint32_t row) {
    const Field& field = columns_.fields[column];
    auto cells = rows_.read(record, names_, [](std::string_view, uint32_t) { return kNone; });
    uint32_t node = std::ranges::find(cells, column, &PickedMember::number)->node;
    bool widens = columns_.are_guessed && field.type == Field::Type::kInt &&
                  kind_as_is(speller_.value(record, node)) == kFloatKind;
    if (widens || !columns_.has_extra) {
      block_->misfit = field.name;
      return;
    }
    ++block_->set_aside[field.name];
    asides_.push_back({row, node, field.name});
  }

  void gather_extra(std::span<const Record> records, uint32_t first_row) {
    std::ranges::stable_sort(asides_, {}, &Aside::row);
    for (size_t i = 0; i < asides_.size(); ++i) {
      auto [row, node, name] = asides_[i];
      speller_.set_aside(records[row - first_row], name, node);
      if (i + 1 == asides_.size() || asides_[i + 1].row != row)
        add_json(table_.children.back(), speller_.take_extra(), row);
    }
    asides_.clear();
  }

  const Columns& columns_;
  Slot table_;
  MemberTable names_;  // without `_extra`
  RowReader rows_;
  CellSpeller speller_;
  MemberNamer namer_;
  Arena arena_{std::pmr::get_default_resource()};
  BatchBlock* block_ = nullptr;
  std::vector<PickedMember> picked_;
  std::vector<Cell> misfits_;
  std::vector<Aside> asides_;
  std::string scratch_;
};

}  // namespace

BatchWriter::BatchWriter(WriterOptions options) : options_(std::move(options)) {
  use(options_.columns.value_or(Columns{.has_extra = true}));
}

void BatchWriter::use(Columns columns) {
  columns_ = std::move(columns);
  table_ = {.type = Field::Type::kStruct, .children = columns_.fields};
  if (columns_.has_extra) table_.children.push_back({extra_column_name(columns_), Field::Type::kJson});
}

void BatchWriter::start_over(Columns columns) {
  set_aside_.clear();
  use(std::move(columns));
}

std::unique_ptr<RecordEncoder> BatchWriter::make_encoder() {
  return std::make_unique<BatchBuilder>(table_, columns_, options_);
}

void BatchWriter::commit(EncodedBlock& encoded) {
  auto& block = static_cast<BatchBlock&>(encoded);
  if (block.misfit && columns_.are_guessed) throw WrongGuess{};
  if (block.misfit) fail_changed_input(*block.misfit);
  for (const auto& [name, count] : block.set_aside) set_aside_[name] += count;
  take(std::move(block.batch));
}

}  // namespace shiftwork
