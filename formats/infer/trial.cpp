#include "formats/infer/trial.h"

#include "engine/input/open_source.h"
#include "formats/corpus/corpus.h"

namespace shiftwork::inference {
namespace {

class MessageMeter final : public RecordWriter {
 public:
  RecordNeeds needs(const RecordType&) const override { return {.nodes = true}; }
  std::unique_ptr<RecordEncoder> make_encoder() override { return std::make_unique<Encoder>(); }
  std::unique_ptr<EncodedBlock> make_block() override { return std::make_unique<Block>(); }
  void commit(EncodedBlock& block) override { bytes += static_cast<Block&>(block).bytes; }
  void finish() override {}

  uint64_t bytes = 0;

 private:
  struct Block final : EncodedBlock {
    void clear() override { bytes = 0; }

    uint64_t bytes = 0;
  };
  struct Encoder final : RecordEncoder {
    void encode(std::span<const Record> records, EncodedBlock& block) override {
      for (const Record& record : records) {
        const RecordType& type = *record.shape->type;
        for (const Node& node : record.shape->nodes) {
          if (node.kind != Node::Kind::kLeaf || node.name == kNone) continue;
          if (type.names[node.name] != "message" && type.names[node.name] != "extra") continue;
          static_cast<Block&>(block).bytes += type.converters[node.index].peel(record.slice(node.extent)).text.size();
        }
      }
    }
  };
};

}  // namespace

SampleFit try_on_sample(const std::shared_ptr<const TableSet>& tables, const std::vector<std::string>& stretches) {
  std::vector<CorpusItem> items;
  items.reserve(stretches.size());
  for (const std::string& stretch : stretches) {
    items.push_back({std::to_string(items.size()), stretch.size(), memory_source(stretch)});
  }
  Corpus corpus(std::move(items), {});
  corpus.use_format("the sample's format", tables);
  SampleFit fit;
  RunOptions options{.threads = 1};
  options.on_reject = [&](const Reject& reject) {
    fit.rejected += reject.file == "0" || reject.record_offset != 0 || tables->framing.kind == RecordKind::kLine;
  };
  MessageMeter meter;
  fit.accepted = corpus.parse(meter, options).accepted;
  fit.unsplit_bytes = meter.bytes;
  return fit;
}

}  // namespace shiftwork::inference
