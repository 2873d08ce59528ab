// Stands where the outer records' encoder would, and queues the values at the path as records of their own.
#include "engine/each/expander.h"

#include <algorithm>
#include <utility>

#include "engine/block/record_queue.h"
#include "engine/each/inner_records.h"
#include "engine/value/record_type.h"
#include "engine/value/shape_builder.h"

namespace shiftwork {
namespace {

struct NoOutput final : EncodedBlock {
  void clear() override {}
};

class Expander final : public BlockParser, RecordEncoder {
 public:
  Expander(const BlockContext& context, const ParserMaker& make_parser)
      : context_(context),
        path_(context.input.tables->inner->path),
        outer_input_(context.input),
        outer_options_(context.options),
        queue_(context_),
        shapes_(context.type, {.nodes = true}) {
    outer_input_.tables = context.input.tables->inner->whole;
    outer_type_ = make_record_type(outer_input_, context.options.time, context.options.with_source);
    outer_options_.rewrites.clear();
    outer_options_.filter = nullptr;
    if (!path_.parts().empty() && path_.parts()[0] != "*") outer_paths_.push_back(path_.text());
    outer_result_.output = std::make_unique<NoOutput>();
    outer_ = make_parser({outer_input_,
                          outer_type_,
                          outer_options_,
                          {.nodes = true, .only_paths = outer_paths_},
                          *this,
                          context.phases});
  }

  Kernel kernel() const override { return outer_->kernel(); }

  // How many outer records it takes to fill the budget is known only afterwards, and later rejects must not count.
  void parse(const BlockTask& task, BlockResult& result) override {
    parse_outer(task, result, kUnlimited);
    if (result.accepted >= task.accept_budget) {
      result.clear();
      parse_outer(task, result, outer_records_);
    }
    BlockResult& outer = outer_result_;
    result.start = outer.start;
    result.next = outer.next;
    result.lines = outer.lines;
    result.next_column = outer.next_column;
    result.needs_order = outer.needs_order;
    result.tokens = outer.tokens;
    result.fast_path_records =
        (result.accepted + result.filtered) * outer.fast_path_records / std::max<uint64_t>(outer.accepted, 1);
    result.slow_reasons = std::move(outer.slow_reasons);
    result.rejects.swap(outer.rejects);
  }

 private:
  struct Visit {
    uint32_t node;
    EachPath::Progress progress;
  };

  void parse_outer(const BlockTask& task, BlockResult& result, uint64_t outer_budget) {
    BlockTask outer_task = task;
    outer_task.accept_budget = outer_budget;
    budget_ = task.accept_budget;
    result_ = &result;
    outer_records_ = 0;
    outer_result_.clear();
    queue_.begin(task, result);
    outer_->parse(outer_task, outer_result_);
  }

  void encode(std::span<const Record> records, EncodedBlock&) override {
    for (const Record& record : records) {
      if (result_->accepted >= budget_) break;
      ++outer_records_;
      std::span<const Node> nodes = record.shape->nodes;
      // Computed fields stand beside a record that is no object, in an object made for them.
      bool is_wrapped = outer_type_.computed_count != 0 &&
                        outer_type_.tables->values.root == ValueSchema::Root::kStartValue &&
                        nodes[1].name == outer_type_.tables->values.names.size() - 1;
      for (pending_.assign(1, {is_wrapped, EachPath::kAtRoot}); !pending_.empty();) {
        Visit visit = pending_.back();
        pending_.pop_back();
        path_.is_reached(visit.progress) ? add_records(record, visit.node) : look_into(record, visit);
      }
    }
    queue_.flush();
  }

  void look_into(const Record& record, Visit visit) {
    std::span<const Node> nodes = record.shape->nodes;
    const size_t first = pending_.size();
    uint64_t index = 0;
    for (uint32_t child = visit.node + 1; child < visit.node + nodes[visit.node].size; child += nodes[child].size) {
      EachPath::Progress progress = 0;
      if (nodes[visit.node].kind == Node::Kind::kArray) {
        progress = path_.by_index(visit.progress, index++);
      } else if (nodes[child].kind == Node::Kind::kKey) {
        const Node& key = nodes[child++];
        const Converter& converter = outer_type_.converters[key.index];
        progress =
            path_.by_name(visit.progress, converter.unescaped(converter.peel(record.slice(key.extent)), scratch_));
      } else if (nodes[child].name < outer_type_.names.size()) {
        progress = path_.by_name(visit.progress, outer_type_.names[nodes[child].name]);
      }
      if (progress != 0) pending_.push_back({child, progress});
    }
    std::reverse(pending_.begin() + static_cast<ptrdiff_t>(first), pending_.end());
  }

  // A field that matched nothing is no record.
  void add_records(const Record& record, uint32_t value) {
    std::span<const Node> nodes = record.shape->nodes;
    uint64_t line = context_.options.with_source ? record.computed[outer_type_.computed_count - 1].integer : 0;
    uint32_t end = value + nodes[value].size;
    for (uint32_t node = value + (nodes[value].kind == Node::Kind::kArray); node < end && result_->accepted < budget_;
         node += nodes[node].size) {
      if (nodes[node].kind == Node::Kind::kNull || nodes[node].kind == Node::Kind::kComputed) continue;
      std::span<const Node> inner = nodes.subspan(node, nodes[node].size);
      if (inner.back().kind == Node::Kind::kComputed) {
        without_computed_.assign(inner.begin(), inner.end() - outer_type_.computed_count);
        without_computed_[0].size -= outer_type_.computed_count;
        inner = without_computed_;
      }
      queue_.add(*shapes_.adopt({}, inner, queue_.arena()), record.text, record.positions, line);
    }
  }

  BlockContext context_;
  const EachPath& path_;
  Input outer_input_;
  RecordType outer_type_;
  RunOptions outer_options_;
  std::vector<std::string> outer_paths_;
  std::unique_ptr<BlockParser> outer_;
  BlockResult outer_result_;

  RecordQueue queue_;
  ShapeBuilder shapes_;
  BlockResult* result_ = nullptr;
  uint64_t budget_ = 0, outer_records_ = 0;
  std::vector<Visit> pending_;
  std::vector<Node> without_computed_;
  std::string scratch_;
};

}  // namespace

std::unique_ptr<BlockParser> make_expander(const BlockContext& context, const ParserMaker& make_parser) {
  return std::make_unique<Expander>(context, make_parser);
}

}  // namespace shiftwork
