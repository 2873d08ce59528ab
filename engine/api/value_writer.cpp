#include "engine/api/value_writer.h"

#include "engine/api/value_cell.h"
#include "engine/base/arena.h"
#include "engine/emit/selection.h"
#include "engine/value/numbers.h"

namespace shiftwork {
namespace {

struct ValueBlock final : EncodedBlock {
  explicit ValueBlock(std::pmr::memory_resource* memory) : arena(memory), records(memory) {}

  void clear() override {
    arena.reset();
    records.clear();
  }

  std::string_view keep(std::string_view text) {
    if (text.empty()) return {};
    return {arena.copy(std::span(text)).data(), text.size()};
  }

  Arena arena;
  std::pmr::vector<Value> records;
};

int64_t microseconds_of(const Scalar& time) {
  int64_t value = time.integer;
  for (size_t digit = 0; digit < 6; ++digit)
    value = 10 * value + (digit < time.text.size() ? time.text[digit] - '0' : 0);
  return value;
}

// One that even a double cannot hold stays text.
ValueCell number_cell(std::string_view text, ValueBlock& block) {
  if (std::optional<int64_t> integer = read_integer(text)) return {.type = Value::Type::kInt, .integer = *integer};
  if (std::optional<double> real = read_float(text)) return {.type = Value::Type::kFloat, .real = *real};
  return {.type = Value::Type::kText, .text = block.keep(text)};
}

ValueCell scalar_cell(const Scalar& scalar, ValueBlock& block) {
  switch (scalar.type) {
    case Scalar::Type::kNull: return {};
    case Scalar::Type::kBool: return {.type = Value::Type::kBool, .integer = scalar.integer};
    case Scalar::Type::kInt: return {.type = Value::Type::kInt, .integer = scalar.integer};
    case Scalar::Type::kFloat: return {.type = Value::Type::kFloat, .real = scalar.real};
    case Scalar::Type::kTime: return {.type = Value::Type::kTime, .integer = microseconds_of(scalar)};
    case Scalar::Type::kNumber: return number_cell(scalar.text, block);
    default: return {.type = Value::Type::kText, .text = block.keep(scalar.text)};
  }
}

class ValueEncoder final : public RecordEncoder {
 public:
  explicit ValueEncoder(std::span<const std::string> select) : select_(select) {}

  void encode(std::span<const Record> records, EncodedBlock& encoded) override {
    auto& block = static_cast<ValueBlock&>(encoded);
    for (const Record& record : records) {
      const ValueCell* cells = make_cells(record, block);
      block.records.emplace_back(select_.empty() ? *cells : *select_cells(record, cells, block));
    }
  }

 private:
  const ValueCell* select_cells(const Record& record, const ValueCell* cells, ValueBlock& block) {
    static constexpr ValueCell kMissing;
    selected_.assign(1, {.type = Value::Type::kObject, .integer = std::ssize(select_)});
    for (const std::string& path : select_) {
      uint32_t node = finder_.find(record, path);
      const ValueCell* found = node == kNone ? &kMissing : cells + cell_of_[node];
      selected_.insert(selected_.end(), found, found + found->extent)->name = path;
    }
    selected_[0].extent = static_cast<uint32_t>(selected_.size());
    return block.arena.copy<ValueCell>(selected_).data();
  }

  // Every node but a key becomes a cell. Going backwards, the members are there before what holds them.
  const ValueCell* make_cells(const Record& record, ValueBlock& block) {
    std::span<const Node> nodes = record.shape->nodes;
    cell_of_.assign(1, 0);
    for (const Node& node : nodes) cell_of_.push_back(cell_of_.back() + (node.kind != Node::Kind::kKey));
    auto* cells = block.arena.make<ValueCell>(cell_of_.back());
    for (auto i = static_cast<uint32_t>(nodes.size()); i-- > 0;) {
      if (nodes[i].kind == Node::Kind::kKey) continue;
      ValueCell* cell = std::construct_at(cells + cell_of_[i], make_cell(record, i, block));
      cell->extent = cell_of_[i + nodes[i].size] - cell_of_[i];
      cell->name = MemberNamer::fixed_name(*record.shape->type, nodes[i]);
      if (nodes[i].kind != Node::Kind::kObject || !object_has_keys(nodes, i)) continue;
      namer_.for_each(record, i,
                      [&](std::string_view name, uint32_t member) { cells[cell_of_[member]].name = block.keep(name); });
    }
    return cells;
  }

  ValueCell make_cell(const Record& record, uint32_t index, ValueBlock& block) {
    std::span<const Node> nodes = record.shape->nodes;
    const Node& node = nodes[index];
    if (node.kind == Node::Kind::kNull) return {};
    if (node.kind == Node::Kind::kComputed) return scalar_cell(record.computed[node.index], block);
    if (node.kind == Node::Kind::kLeaf) {
      return scalar_cell(record.shape->type->converters[node.index].convert(record.slice(node.extent), scratch_),
                         block);
    }
    ValueCell cell{.type = node.kind == Node::Kind::kArray ? Value::Type::kArray : Value::Type::kObject};
    for (uint32_t member = index + 1; member < index + node.size; member = next_member(nodes, member)) ++cell.integer;
    return cell;
  }

  std::span<const std::string> select_;
  PathFinder finder_;
  std::vector<ValueCell> selected_;
  std::vector<uint32_t> cell_of_;  // per node, and one more
  MemberNamer namer_;
  std::string scratch_;
};

class ValueWriter final : public RecordWriter {
 public:
  ValueWriter(const ParseOptions& options, std::vector<std::string> select)
      : options_(options), select_(std::move(select)) {
    check_paths(select_);
  }

  RecordNeeds needs(const RecordType&) const override { return {.nodes = true, .only_paths = select_}; }
  std::unique_ptr<RecordEncoder> make_encoder() override { return std::make_unique<ValueEncoder>(select_); }
  std::unique_ptr<EncodedBlock> make_block() override { return std::make_unique<ValueBlock>(options_.memory); }
  void finish() override {}

  void commit(EncodedBlock& encoded) override {
    const auto& block = static_cast<ValueBlock&>(encoded);
    if (!block.records.empty()) options_.on_batch(block.records);
  }

 private:
  const ParseOptions& options_;
  std::vector<std::string> select_;
};

}  // namespace

std::unique_ptr<RecordWriter> make_value_writer(const ParseOptions& options, std::vector<std::string> select) {
  return std::make_unique<ValueWriter>(options, std::move(select));
}

}  // namespace shiftwork
