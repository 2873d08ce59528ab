#include "engine/writers/make_writer.h"

#include "engine/emit/selection.h"
#include "engine/emit/text_writer.h"
#include "engine/parquet/parquet_writer.h"
#include "shiftwork/error.h"

namespace shiftwork {

namespace {

void refuse_if(bool refused, const char* message) {
  if (refused) throw Error(Error::Kind::kUsage, message);
}

}  // namespace

void check_writer_options(const WriterOptions& options, const OutputFile& file) {
  check_paths(options.select);
  if (options.format == OutputFormat::kParquet) {
    refuse_if(options.compression != Compression::kNone,
              "Parquet is compressed inside; name the file without .gz or .zst");
    refuse_if(file.is_terminal(), "Parquet is binary; give -o FILE or redirect standard output");
  }
  refuse_if(
      (options.format == OutputFormat::kTree || options.format == OutputFormat::kReductions) && !options.select.empty(),
      "--select picks fields, and trees and reductions have none");
}

std::unique_ptr<RecordWriter> make_writer(const WriterOptions& options, OutputFile& file) {
  check_writer_options(options, file);
  switch (options.format) {
    case OutputFormat::kJsonl: return make_jsonl_writer(options, file);
    case OutputFormat::kCsv:
    case OutputFormat::kTsv: return make_delimited_writer(options, file);
    case OutputFormat::kParquet: return make_parquet_writer(options, file);
    case OutputFormat::kTree:
    case OutputFormat::kReductions: return make_derivation_writer(options, file);
    default: return make_null_writer(&file);
  }
}

}  // namespace shiftwork
