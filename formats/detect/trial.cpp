#include "formats/detect/trial.h"

#include <algorithm>

#include "engine/input/open_source.h"

namespace shiftwork {
namespace {

using FieldRows = std::vector<std::vector<Trial::Field>>;

class FieldCollector final : public RecordWriter {
 public:
  explicit FieldCollector(FieldRows& rows) : rows_(rows) {}

  RecordNeeds needs(const RecordType&) const override { return {.nodes = true}; }
  std::unique_ptr<RecordEncoder> make_encoder() override { return std::make_unique<Encoder>(); }
  std::unique_ptr<EncodedBlock> make_block() override { return std::make_unique<Rows>(); }
  void commit(EncodedBlock& block) override {
    if (rows_.empty()) rows_ = std::move(static_cast<Rows&>(block).rows);
  }
  void finish() override {}

 private:
  static constexpr size_t kMostRows = 64;

  struct Rows final : EncodedBlock {
    void clear() override { rows.clear(); }

    FieldRows rows;
  };

  struct Encoder final : RecordEncoder {
    void encode(std::span<const Record> records, EncodedBlock& block) override {
      FieldRows& rows = static_cast<Rows&>(block).rows;
      for (const Record& record : records.first(std::min(records.size(), kMostRows - rows.size()))) {
        const RecordType& type = *record.shape->type;
        rows.emplace_back();
        for (const Node& node : record.shape->nodes) {
          if (node.kind != Node::Kind::kLeaf) continue;
          const Converter& converter = type.converters[node.index];
          rows.back().push_back({node.name == kNone ? "" : type.names[node.name],
                                 std::string(converter.peel(record.slice(node.extent)).text),
                                 converter.conversion().type == Conversion::Type::kTrue});
        }
      }
    }
  };

  FieldRows& rows_;
};

}  // namespace

const std::shared_ptr<const TableSet>& Trials::tables(const std::string& format) {
  std::shared_ptr<const TableSet>& tables = tables_[format];
  if (!tables) tables = load_format_tables(format);
  return tables;
}

Trial Trials::run(const std::string& format, std::string head, bool with_fields) {
  // head_of() gives all that there is, or a whole multiple of the usual size.
  bool is_cut = head.size() % kDetectionHeadSize == 0;
  size_t last_line_end = head.find_last_of("\r\n");
  if (is_cut && last_line_end != head.npos && last_line_end > head.size() / 2) head.erase(last_line_end + 1);
  Corpus corpus({{"", head.size(), memory_source(head)}}, {.header = header_});
  corpus.use_format(format, tables(format));
  Trial trial;
  if (corpus.tables()->values.columns) {
    for (const Column& column : corpus.open(0).columns) trial.columns.push_back(column.name);
  }

  // A record that fails only near where the head was cut has not failed.
  constexpr size_t kCutZone = 8 << 10;
  uint64_t rejected = 0, rejected_bytes = 0, unfinished = 0;
  RunOptions options{.threads = 1};
  options.comment = header_.comment;
  options.on_reject = [&](const Reject& reject) {
    // A JSON string may be long, and its fault is reported at its start.
    bool is_in_string = format.starts_with("json") && reject.message.starts_with("the text ends");
    if (is_cut && (is_in_string || reject.offset + kCutZone > head.size()) &&
        reject.record_offset + reject.record_length + 2 >= head.size()) {
      ++unfinished;
      return;
    }
    if (rejected++ == 0) trial.first_reject = reject;
    rejected_bytes += reject.record_length;
  };
  std::unique_ptr<RecordWriter> writer = make_null_writer();
  if (with_fields) writer = std::make_unique<FieldCollector>(trial.fields);
  uint64_t good = corpus.parse(*writer, options).accepted + unfinished;
  trial.records = good + rejected;
  if (good > 0) trial.share = std::min(1.0 * good / trial.records, 1 - 1.0 * rejected_bytes / head.size());
  // All of it was header or banner.
  if (trial.records == 0 && head.find_first_not_of(" \t\r\n") != head.npos) trial.share = 1;
  return trial;
}

}  // namespace shiftwork
