// The field's text is parsed as an input of its own, by the same parsers as any other, and must be exactly one record.
// A record's positions all count from one place, so the two are joined by copying the text of each of their values.
#include "engine/query/unpack.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/base/invariant.h"
#include "engine/batch/block_worker.h"
#include "engine/query/field_reader.h"
#include "engine/value/record_type.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

// Where the conversions of `inner` stand among those of `outer`.
uint32_t first_converter_of(const RecordType& inner, const RecordType& outer) {
  auto same = [](const Converter& a, const Converter& b) { return a.conversion() == b.conversion(); };
  const std::vector<Converter>&all = outer.converters, &wanted = inner.converters;
  return static_cast<uint32_t>(std::search(all.begin(), all.end(), wanted.begin(), wanted.end(), same) - all.begin());
}

}  // namespace

class FieldSource final : public Source {
 public:
  size_t read(uint64_t offset, std::span<char> buffer) override {
    return offset < text.size() ? text.copy(buffer.data(), buffer.size(), offset) : 0;
  }
  uint64_t length_up_to(uint64_t limit) override { return std::min<uint64_t>(limit, text.size()); }
  bool seekable() const override { return true; }

  std::string_view text;
};

// A record in the making, which owns all that it refers to.
class RecordDraft {
 public:
  void clear() {
    nodes.clear();
    positions_.assign(1, 0);
    text_.clear();
    computed_.clear();
  }

  // With its name as a key, since names of another type mean nothing here.
  void add_key(std::string_view name) { nodes.push_back({Node::Kind::kKey, kNone, 0, keep(name), 1}); }

  void add(const Record& record, Node node, uint32_t first_converter, Arena& arena) {
    if (node.kind == Node::Kind::kLeaf || node.kind == Node::Kind::kKey) {
      node.extent = keep(record.slice(node.extent));
      node.index += first_converter;
    } else if (node.kind == Node::Kind::kComputed) {
      Scalar value = record.computed[std::exchange(node.index, static_cast<uint32_t>(computed_.size()))];
      value.text = {arena.copy(std::span(value.text)).data(), value.text.size()};
      computed_.push_back(value);
    }
    nodes.push_back(node);
  }

  Record finish(const Shape& like, Arena& arena) {
    text_.append(kPadding, '\0');
    auto* shape = new (arena.make<Shape>()) Shape{like.type, arena.copy<Node>(nodes)};
    return {shape, arena.copy<char>(text_).data(), arena.copy<uint32_t>(positions_).data(),
            arena.copy<Scalar>(computed_).data()};
  }

  std::vector<Node> nodes;

 private:
  Extent keep(std::string_view text) {
    text_ += text;
    if (text_.size() > UINT32_MAX) throw Error(Error::Kind::kLimit, "--unpack: a record has grown beyond 4 GiB");
    positions_.push_back(static_cast<uint32_t>(text_.size()));
    auto end = static_cast<uint32_t>(positions_.size() - 1);
    return {end - 1, end};
  }

  std::vector<uint32_t> positions_;
  std::string text_;
  std::vector<Scalar> computed_;
};

class Unpack::Splicer final : public Runner, RecordEncoder {
 public:
  Splicer(const Unpack& step, const BlockContext& outer)
      : doubt_(step.doubt_),
        field_(step.path_, outer.type),
        input_{outer.input.name, source_, step.tables_},
        type_(make_record_type(input_, outer.options.time, false)),
        first_converter_(first_converter_of(type_, outer.type)),
        options_{.kernel = outer.options.kernel,
                 .max_record_size = outer.options.max_record_size,
                 .max_depth = outer.options.max_depth,
                 .memory = outer.options.memory},
        parser_(make_block_parser({input_, type_, options_, {.nodes = true}, *this, outer.phases}, scanner_)) {
    SHIFTWORK_ASSERT(first_converter_ + type_.converters.size() <= outer.type.converters.size());
    result_.output = std::make_unique<NoOutput>();
  }

  bool pass(Record& record, Arena& arena, Doubts& doubts) override {
    uint32_t field = field_.find(record);
    Scalar value = field_.value_of(record, field);
    if (value.type != Scalar::Type::kText) return true;
    std::span<const Node> nodes = record.shape->nodes;
    arena_ = &arena;
    draft_.clear();
    for (uint32_t i = 0; i < field; ++i) draft_.add(record, nodes[i], 0, arena);
    if (!parse(value.text)) {
      ++doubts[doubt_];
      return true;
    }
    draft_.nodes[field].name = nodes[field].name;
    for (uint32_t i = 0; i < field; ++i) {
      if (i + nodes[i].size > field) draft_.nodes[i].size += draft_.nodes[field].size - 1;
    }
    for (uint32_t i = field + 1; i < nodes.size(); ++i) draft_.add(record, nodes[i], 0, arena);
    record = draft_.finish(*record.shape, arena);
    return true;
  }

 private:
  struct NoOutput final : EncodedBlock {
    void clear() override {}
  };

  bool parse(std::string_view text) {
    source_->text = text;
    result_.clear();
    BlockTask task{0, text.size() + 1, 0, true};
    task.accept_budget = 2;
    task.reject_budget = 1;
    parser_->parse(task, result_);
    return result_.accepted == 1 && result_.rejects.empty();
  }

  void encode(std::span<const Record> records, EncodedBlock&) override {
    const Record& record = records[0];
    std::span<const Node> nodes = record.shape->nodes;
    places_.clear();
    for (Node node : nodes) {
      size_t begin = draft_.nodes.size();
      if (uint32_t name = std::exchange(node.name, kNone); name != kNone) draft_.add_key(type_.names[name]);
      places_.emplace_back(begin, draft_.nodes.size());
      draft_.add(record, node, first_converter_, *arena_);
    }
    places_.emplace_back(draft_.nodes.size(), 0);
    for (size_t i = 0; i < nodes.size(); ++i) {
      draft_.nodes[places_[i].second].size =
          static_cast<uint32_t>(places_[i + nodes[i].size].first - places_[i].second);
    }
  }

  const std::string& doubt_;
  FieldReader field_;
  std::shared_ptr<FieldSource> source_ = std::make_shared<FieldSource>();
  Input input_;
  RecordType type_;
  uint32_t first_converter_;
  RunOptions options_;
  KeptScanner scanner_;
  std::unique_ptr<BlockParser> parser_;
  BlockResult result_;
  RecordDraft draft_;
  std::vector<std::pair<size_t, size_t>> places_;  // per inner node: of its key if it got one, and of itself
  Arena* arena_ = nullptr;
};

Unpack::Unpack(std::string path, const std::string& format, std::shared_ptr<const TableSet> tables)
    : path_(std::move(path)),
      doubt_(fmt::format("--unpack: '{}' does not parse as {}, and stays text", path_, format)),
      tables_(std::move(tables)) {
  check_paths({path_});
  if (tables_->values.columns) {
    throw Error(
        Error::Kind::kUsage,
        fmt::format("--unpack cannot use {}, which needs a header row; name the cells, as in 'pattern:%{{a}},%{{b}}'",
                    format));
  }
}

void Unpack::extend(RecordType& type, const TimeOptions& time) const {
  std::ranges::copy(make_record_type({.tables = tables_}, time, false).converters, std::back_inserter(type.converters));
  if (!type.tables->values.verbatim) return;
  // The record's text no longer spells the record.
  auto tables = std::make_shared<TableSet>(*type.tables);
  tables->values.verbatim = false;
  type.tables = tables;
}

std::unique_ptr<RecordStep::Runner> Unpack::make_runner(const BlockContext& context) const {
  return std::make_unique<Splicer>(*this, context);
}

}  // namespace shiftwork
