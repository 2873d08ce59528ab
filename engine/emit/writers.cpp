#include "engine/emit/writers.h"

#include "engine/emit/selection.h"
#include "engine/emit/text_writer.h"
#include "engine/parquet/parquet_writer.h"
#include "shiftwork/error.h"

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

void refuse_if(bool refused, const char* message) {
  if (refused) throw Error(Error::Kind::kUsage, message);
}

}  // namespace

std::unique_ptr<RecordWriter> make_writer(const WriterOptions& options, OutputFile& file) {
  check_paths(options.select);
  switch (options.format) {
    case OutputFormat::kJsonl: return make_jsonl_writer(options, file);
    case OutputFormat::kCsv:
    case OutputFormat::kTsv: return make_delimited_writer(options, file);
    case OutputFormat::kParquet:
      refuse_if(options.compression != Compression::kNone,
                "Parquet is compressed inside; name the file without .gz or .zst");
      refuse_if(file.is_terminal(), "Parquet is binary; give -o FILE or redirect standard output");
      refuse_if(!options.columns, "Parquet output needs its columns");
      return make_parquet_writer(*options.columns, !options.select.empty(), file);
    case OutputFormat::kTree:
    case OutputFormat::kReductions:
      refuse_if(!options.select.empty(), "--select picks fields, and trees and reductions have none");
      return make_derivation_writer(options, file);
    default: return std::make_unique<NullWriter>(&file);
  }
}

std::unique_ptr<RecordWriter> make_null_writer() { return std::make_unique<NullWriter>(nullptr); }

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
