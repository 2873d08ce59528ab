// A hundred records or so at a time are converted column by column, each in a loop whose branches all go one way.
//
// Where a shape fixes the fields, that loop reads the records themselves, at places kept with the shape. Where keys
// name them, each object's members are first dealt out to their columns' lists, without a look at their values. A
// nested column then deals out its own list in the same way, so the records are taken apart a level at a time.
#include "engine/columns/batch_builder.h"

#include <algorithm>

#include "engine/base/arena.h"
#include "engine/columns/column_filler.h"
#include "engine/columns/key_cache.h"

namespace shiftwork {
namespace {

// A column, or a part of a nested one, as one worker fills it.
struct Slot {
  Slot(const Field& filled, const TypeContext& context, CellSpeller& speller, Kernel kernel)
      : field(filled), filler(std::make_unique<ColumnFiller>(filled, context, speller, kernel)) {
    if (!field.is_nested()) return;
    members = std::make_unique<Members>();
    children.reserve(field.children.size());
    for (const Field& child : field.children) children.emplace_back(child, context, speller, kernel);
  }

  void add(Cell cell) {
    char* end = cells.room(sizeof cell);
    new (end) Cell(cell);
    cells.set_end(end + sizeof cell);
    last_row = cell.row;
  }
  void remove_last() {
    cells.set_end(cells.end() - sizeof(Cell));
    last_row = kNone;
  }
  // Valid until more are added.
  std::span<Cell> take_cells() {
    std::span<Cell> taken(reinterpret_cast<Cell*>(cells.data()), cells.size() / sizeof(Cell));
    cells.clear();
    last_row = kNone;
    return taken;
  }

  struct Members {
    MemberTable names;
    KeyCache keys;
  };

  ByteBuffer cells;
  uint32_t last_row = kNone;
  bool is_in_a_shape = false;
  const Field& field;
  std::unique_ptr<ColumnFiller> filler;
  std::unique_ptr<Members> members;
  std::vector<Slot> children;
  size_t last_values = 0, last_offsets = 0;  // bytes in the batch before, which the next will be much like
};

class BatchBuilder final : public RecordEncoder {
 public:
  BatchBuilder(const Field& table, const Columns& columns, const WriterOptions& options, SpareBatches& spares)
      : columns_(columns),
        spares_(spares),
        is_selected_(!options.select.empty()),
        speller_(options.kernel),
        table_(table, columns_.context, speller_, options.kernel),
        rows_(is_selected_) {
    name_members(table_, columns_.fields.size());
  }

  void encode(std::span<const Record> records, EncodedBlock& encoded) override {
    // So many records stay in the first-level cache from one column to the next.
    constexpr size_t kMostAtOnce = 128;
    block_ = &static_cast<BatchBlock&>(encoded);
    for (size_t first = 0; first < records.size(); first += kMostAtOnce) {
      add_rows(records.subspan(first, std::min(kMostAtOnce, records.size() - first)));
    }
  }

 private:
  void add_rows(std::span<const Record> records) {
    if (!block_->batch) start(table_, *(block_->batch = spares_.take()));
    ColumnBatch& batch = *block_->batch;
    records_ = records.data();
    first_row_ = batch.length;
    batch.length += static_cast<uint32_t>(records.size());
    turn_to(*records[0].shape->type);
    // Either way is right for any record.
    std::span<const Node> nodes = records[0].shape->nodes;
    if (!is_selected_ && nodes.size() > 1 && nodes[1].kind == Node::Kind::kKey) {
      fill_by_keys(batch);
    } else {
      fill_by_shapes(batch);
    }
    if (columns_.has_extra) fill_extra(batch);
    block_->saw_invalid_utf8 |= speller_.take_saw_invalid_utf8();
    arena_.reset();
  }

  // A field for `_extra`.
  struct Aside {
    uint32_t record, node;
    std::string_view name;
  };
  struct PlacesOfShape final : ShapePlan {
    std::vector<CellPlace> places;  // none if they depend on the record's text
  };

  static void name_members(Slot& slot, size_t count) {
    for (size_t i = 0; i < count; ++i) {
      slot.members->names.add(slot.children[i].field.name);
      name_members(slot.children[i], slot.children[i].children.size());
    }
  }

  static void forget_keys(Slot& slot) {
    if (slot.members) slot.members->keys.clear();
    for (Slot& child : slot.children) forget_keys(child);
  }

  void turn_to(const RecordType& type) {
    if (type.tables != tables_ || type.converters.size() != converter_count_) forget_keys(table_);
    tables_ = type.tables;
    converters_ = type.converters.data();
    converter_count_ = type.converters.size();
  }

  static void start(Slot& slot, ColumnArray& array) {
    auto prepare = [](ByteBuffer& buffer, size_t expected) {
      constexpr size_t kMostReserved = 4 << 20, kSmall = 1 << 10;
      if (buffer.capacity() > 4 * expected + kSmall) buffer = {};
      buffer.clear();
      if (buffer.capacity() == 0) buffer.room(std::min(expected + expected / 8, kMostReserved));
    };
    array.length = array.null_count = 0;
    array.validity.clear();
    prepare(array.values, slot.last_values);
    prepare(array.offsets, slot.last_offsets);
    array.children.resize(slot.children.size());
    for (size_t i = 0; i < slot.children.size(); ++i) start(slot.children[i], array.children[i]);
  }

  void fill_by_keys(ColumnBatch& batch) {
    bool has_only_keys = records_[0].shape->type->computed_count == 0;
    for (uint32_t i = 0; i < batch.length - first_row_; ++i) {
      const Node* nodes = records_[i].shape->nodes.data();
      if (has_only_keys && nodes->kind == Node::Kind::kObject && deal_known_keys(table_, {nodes, i, first_row_ + i}))
        continue;
      for (PickedMember cell : read_row(i, nullptr)) {
        table_.children[cell.number].add({nodes + cell.node, i, first_row_ + i});
      }
    }
    for (size_t i = 0; i < columns_.fields.size(); ++i) fill(table_.children[i], batch.children[i], batch.length);
  }

  void fill_by_shapes(ColumnBatch& batch) {
    places_.resize(batch.length - first_row_);
    for (uint32_t i = 0; i < places_.size(); ++i) {
      const Shape* shape = records_[i].shape;
      const auto* kept = shape->plan != nullptr ? static_cast<const PlacesOfShape*>(shape->plan->get()) : nullptr;
      places_[i] = kept != nullptr && !kept->places.empty() ? kept->places.data() : find_places(i);
    }
    for (size_t column = 0; column < columns_.fields.size(); ++column) {
      Slot& slot = table_.children[column];
      PlacedCells cells{places_, records_, column, first_row_};
      if (slot.is_in_a_shape && slot.children.empty()) {
        slot.filler->fill(cells, batch.length, batch.children[column]);
        conclude(slot, batch.children[column]);
        continue;
      }
      for (size_t i = 0; slot.is_in_a_shape && i < cells.size(); ++i) {
        if (cells.cell(i).node != nullptr) slot.add(cells.cell(i));
      }
      fill(slot, batch.children[column], batch.length);
    }
  }

  const CellPlace* find_places(uint32_t record) {
    const Shape& shape = *records_[record].shape;
    bool is_new = shape.plan != nullptr && !*shape.plan;
    std::unique_ptr<ShapePlan> of_reader;
    std::span<CellPlace> places(arena_.make<CellPlace>(columns_.fields.size()), columns_.fields.size());
    std::uninitialized_default_construct(places.begin(), places.end());
    for (PickedMember cell : read_row(record, is_new ? &of_reader : nullptr)) {
      const Node& node = shape.nodes[cell.node];
      if (node.kind == Node::Kind::kNull) continue;
      Slot& slot = table_.children[cell.number];
      places[cell.number] = {usual_converter(node, converters_, slot.filler->usual_types()), node.extent, &node};
      slot.is_in_a_shape = true;
    }
    if (!is_new) return places.data();
    auto kept = std::make_unique<PlacesOfShape>();
    if (of_reader) kept->places.assign(places.begin(), places.end());
    *shape.plan = std::move(kept);
    return places.data();
  }

  // The reader leaves a plan in `plan` if the cells hold for the whole shape.
  std::span<const PickedMember> read_row(uint32_t record, std::unique_ptr<ShapePlan>* plan) {
    Record copy = records_[record];
    Shape shape = *copy.shape;
    shape.plan = plan;
    copy.shape = &shape;
    return rows_.read(copy, table_.members->names, [&](std::string_view name, uint32_t node) {
      if (columns_.has_extra) {
        asides_.push_back({record, node, keep(name)});
      } else {
        refuse_member(copy, name, node);
      }
      return kNone;
    });
  }

  // False, with nothing dealt, unless each member has a key that names a child, and none comes twice.
  [[gnu::always_inline]] bool deal_known_keys(Slot& slot, Cell object) {
    const Record record = records_[object.record];
    const KeyCache& keys = slot.members->keys;
    Slot* children = slot.children.data();
    for (const Node *key = object.node + 1, *end = object.node + object.node->size; key < end; key += 1 + key[1].size) {
      if (key->kind != Node::Kind::kKey) [[unlikely]]
        return undo_dealing(slot, object, key);
      uint32_t member = keys.find(key->index, record.slice(key->extent));
      if (member == kNone) [[unlikely]]
        member = learn_key(slot, record, *key);
      if (member == kNone || children[member].last_row == object.row) [[unlikely]]
        return undo_dealing(slot, object, key);
      children[member].add({key + 1, object.record, object.row});
    }
    return true;
  }

  [[gnu::noinline]] uint32_t learn_key(Slot& slot, const Record& record, const Node& key) {
    uint32_t member = slot.members->names.find(namer_.key_text(converters_[key.index], record.slice(key.extent)));
    if (member != kNone) slot.members->keys.add(key.index, record.slice(key.extent), member);
    return member;
  }

  [[gnu::noinline]] bool undo_dealing(Slot& slot, Cell object, const Node* end) {
    const Record& record = records_[object.record];
    for (const Node* key = object.node + 1; key < end; key += 1 + key[1].size) {
      uint32_t member = slot.members->keys.find(key->index, record.slice(key->extent));
      slot.children[member != kNone ? member : learn_key(slot, record, *key)].remove_last();
    }
    return false;
  }

  [[gnu::noinline]] void deal_any_members(Slot& slot, Cell object) {
    const Record& record = records_[object.record];
    picked_.clear();
    slot.members->names.pick(record, index_of(object), namer_, picked_, [&](std::string_view name, uint32_t member) {
      refuse_member(record, name, member);
      return kNone;
    });
    for (PickedMember member : picked_) {
      slot.children[member.number].add({&record.shape->nodes[member.node], object.record, object.row});
    }
  }

  // Recurses no deeper than the columns nest.
  void fill(Slot& slot, ColumnArray& array, uint32_t length) {
    std::span<Cell> cells = slot.take_cells();
    if (slot.field.type == Field::Type::kStruct) {
      fill_struct(slot, cells, array, length);
    } else if (slot.field.type == Field::Type::kList) {
      fill_list(slot, cells, array, length);
    } else {
      slot.filler->fill(ListedCells{cells, records_, converters_, slot.filler->usual_types()}, length, array);
    }
    conclude(slot, array);
  }

  void fill_struct(Slot& slot, std::span<const Cell> cells, ColumnArray& array, uint32_t length) {
    lengthen(array, slot.field, length, cells);
    uint32_t text = columns_.context.is_xml ? slot.members->names.find(kTextMember) : kNone;
    for (Cell cell : cells) {
      if (cell.node->kind == Node::Kind::kObject) [[likely]] {
        if (!deal_known_keys(slot, cell)) deal_any_members(slot, cell);
      } else if (stands_for_one(slot, cell, text != kNone && cell.node->kind != Node::Kind::kArray)) {
        slot.children[text].add(cell);
      } else {
        set_null(array, cell.row);
      }
    }
    for (size_t i = 0; i < slot.children.size(); ++i) fill(slot.children[i], array.children[i], length);
  }

  void fill_list(Slot& slot, std::span<const Cell> cells, ColumnArray& array, uint32_t length) {
    uint32_t first_row = array.length, count = array.children[0].length;
    lengthen(array, slot.field, length, cells);
    Slot& elements = slot.children[0];
    for (Cell cell : cells) {
      uint32_t before = count;
      if (cell.node->kind == Node::Kind::kArray) [[likely]] {
        for (const Node *node = cell.node + 1, *end = cell.node + cell.node->size; node < end; node += node->size) {
          elements.add({node, cell.record, count++});
        }
      } else if (stands_for_one(slot, cell, columns_.context.is_xml)) {
        elements.add({cell.node, cell.record, count++});
      } else {
        set_null(array, cell.row);
      }
      sizes_of(array)[cell.row] = count - before;
    }
    sum_sizes(array, first_row);
    fill(elements, array.children[0], count);
  }

  // For a value that is not what a struct or list holds. In XML it `may` stand for its one part. If not, it is null or
  // a misfit.
  bool stands_for_one(Slot& slot, Cell cell, bool may) {
    bool is_nested = cell.node->kind == Node::Kind::kObject || cell.node->kind == Node::Kind::kArray;
    GivenValue given = given_value(records_[cell.record], *cell.node, scratch_);
    if (!is_nested && given.value.type == Scalar::Type::kNull) return false;
    if (!may && (is_nested || !slot.filler->is_null(given))) block_->misfit = slot.field.name;
    return may;
  }

  // One that has no column. Nothing is lost if it is null, but a guess that lacks it is still wrong.
  void refuse_member(const Record& record, std::string_view name, uint32_t node) {
    if (columns_.are_guessed || speller_.value(record, node).type != Scalar::Type::kNull) block_->misfit = name;
  }

  void conclude(Slot& slot, const ColumnArray& array) {
    block_->saw_invalid_utf8 |= slot.filler->take_saw_invalid_utf8();
    for (Cell cell : slot.filler->take_misfits()) note_misfit(slot.field, cell);
    slot.last_values = array.values.size();
    slot.last_offsets = array.offsets.size();
  }

  void note_misfit(const Field& field, Cell cell) {
    bool widens = columns_.are_guessed && field.type == Field::Type::kInt &&
                  kind_as_is(speller_.value(records_[cell.record], index_of(cell))) == kFloatKind;
    if (field.reading != Field::Reading::kAsIs || widens || !columns_.has_extra) {
      block_->misfit = field.name;
      return;
    }
    ++block_->set_aside[field.name];
    asides_.push_back({cell.record, index_of(cell), field.name});
  }

  // Each row's object is the one value of a record that is made for it.
  void fill_extra(ColumnBatch& batch) {
    static constexpr Node kObjectText{Node::Kind::kComputed, kNone, 0, {0, 0}, 1};
    Slot& slot = table_.children.back();
    std::vector<Record> made;
    std::ranges::stable_sort(asides_, {}, &Aside::record);
    for (size_t i = 0; i < asides_.size(); ++i) {
      auto [record, node, name] = asides_[i];
      speller_.set_aside(records_[record], name, node);
      if (i + 1 < asides_.size() && asides_[i + 1].record == record) continue;
      slot.add({&kObjectText, static_cast<uint32_t>(made.size()), first_row_ + record});
      made.push_back({.computed = new (arena_.make<Scalar>())
                          Scalar{.type = Scalar::Type::kJson, .text = keep(speller_.take_extra())}});
    }
    asides_.clear();
    slot.filler->fill(ListedCells{slot.take_cells(), made.data()}, batch.length, batch.children.back());
    conclude(slot, batch.children.back());
  }

  uint32_t index_of(Cell cell) const {
    return static_cast<uint32_t>(cell.node - records_[cell.record].shape->nodes.data());
  }
  std::string_view keep(std::string_view text) {
    char* kept = arena_.make<char>(text.size() + kPadding);
    return {kept, text.copy(kept, text.size())};
  }

  const Columns& columns_;
  SpareBatches& spares_;
  bool is_selected_;
  CellSpeller speller_;
  Slot table_;  // whose names leave out `_extra`
  RowReader rows_;
  MemberNamer namer_;
  Arena arena_{std::pmr::get_default_resource()};
  std::vector<PickedMember> picked_;
  std::string scratch_;

  // Of the records being encoded, which are all of one input.
  BatchBlock* block_ = nullptr;
  const Record* records_ = nullptr;
  uint32_t first_row_ = 0;
  std::shared_ptr<const TableSet> tables_;
  const Converter* converters_ = nullptr;
  size_t converter_count_ = 0;
  std::vector<const CellPlace*> places_;
  std::vector<Aside> asides_;
};

}  // namespace

std::unique_ptr<RecordEncoder> make_batch_builder(const Field& table, const Columns& columns,
                                                  const WriterOptions& options, SpareBatches& spares) {
  return std::make_unique<BatchBuilder>(table, columns, options, spares);
}

}  // namespace shiftwork
