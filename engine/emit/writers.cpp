#include "engine/emit/writers.h"

#include "engine/emit/selection.h"
#include "engine/emit/text_writer.h"

namespace shiftwork {
namespace {

class NullWriter final : public RecordWriter {
 public:
  explicit NullWriter(OutputFile* file) : file_(file) {}

  RecordNeeds needs(const RecordType&) const override { return {}; }
  std::unique_ptr<RecordEncoder> make_encoder() override { return std::make_unique<Encoder>(); }
  std::unique_ptr<EncodedBlock> make_block() override { return std::make_unique<Block>(); }
  void commit(EncodedBlock&) override {}
  void finish() override {
    if (file_) file_->finish();
  }

 private:
  struct Encoder final : RecordEncoder {
    void encode(std::span<const Record>, EncodedBlock&) override {}
  };
  struct Block final : EncodedBlock {
    void clear() override {}
  };

  OutputFile* file_;
};

}  // namespace

std::unique_ptr<RecordWriter> make_null_writer(OutputFile* file) { return std::make_unique<NullWriter>(file); }

std::optional<std::vector<std::string>> fixed_field_names(const RecordType& type) {
  const ValueSchema& schema = type.tables->values;
  if (!schema.columns && has_varying_fields(schema)) return std::nullopt;
  std::vector<std::string> names;
  if (!schema.columns) {
    for (const ValueSchema::Member& member : schema.record_members) names.push_back(type.names[member.name]);
  }
  names.insert(names.end(), type.names.begin() + static_cast<ptrdiff_t>(schema.names.size()), type.names.end());
  return names;
}

}  // namespace shiftwork
