#include "engine/emit/writers.h"
#include "engine/value/time_reader.h"

namespace shiftwork {
namespace {

struct MonthBlock final : EncodedBlock {
  void clear() override { month.reset(); }

  std::optional<int> month;
};

class MonthFinder final : public RecordEncoder {
 public:
  void encode(std::span<const Record> records, EncodedBlock& block) override {
    std::optional<int>& month = static_cast<MonthBlock&>(block).month;
    for (size_t i = 0; i < records.size() && !month; ++i) month = month_of(records[i]);
  }

 private:
  std::optional<int> month_of(const Record& record) {
    for (const Node& node : record.shape->nodes) {
      if (node.kind != Node::Kind::kLeaf) continue;
      const Converter& converter = record.shape->type->converters[node.index];
      Converter::Peeled peeled = converter.peel(record.slice(node.extent));
      if (!converter.time_reader() || peeled.null) continue;
      auto fields = converter.time_reader()->read(converter.unescaped(peeled, scratch_));
      if (fields && fields->month != TimeFields::kAbsent) return fields->month;
    }
    return std::nullopt;
  }

  std::string scratch_;
};

class FirstMonthSampler final : public MonthSampler {
 public:
  RecordNeeds needs(const RecordType&) const override { return {.nodes = true}; }
  std::unique_ptr<RecordEncoder> make_encoder() override { return std::make_unique<MonthFinder>(); }
  std::unique_ptr<EncodedBlock> make_block() override { return std::make_unique<MonthBlock>(); }
  void commit(EncodedBlock& block) override {
    if (!month_) month_ = static_cast<MonthBlock&>(block).month;
  }
  void finish() override {}
  int first_month() const override { return month_.value_or(1); }

 private:
  std::optional<int> month_;
};

}  // namespace

std::unique_ptr<MonthSampler> make_month_sampler() { return std::make_unique<FirstMonthSampler>(); }

}  // namespace shiftwork
