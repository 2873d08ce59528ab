// The output formats, and the short runs that some of them need before the real one.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/base/kernels.h"
#include "engine/output/output_file.h"
#include "engine/value/field.h"
#include "engine/value/record_writer.h"

namespace shiftwork {

class PartFolder;

enum class OutputFormat : uint8_t { kJsonl, kCsv, kTsv, kParquet, kTree, kReductions, kNone };
enum class Compression : uint8_t { kNone, kGzip, kZstd };

// The columns of CSV, TSV and Parquet output.
struct Columns {
  std::vector<Field> fields;  // CSV and TSV use only their names
  bool has_extra = false;     // a last column, `_extra`, takes what fits no other
  bool are_guessed = false;   // from the first records, and to be chosen again if a later one does not fit
  TypeContext context;
};

struct WriterOptions {
  OutputFormat format = OutputFormat::kJsonl;
  std::vector<std::string> select;  // dotted paths; none means every field
  bool raw_cells = false;           // CSV and TSV: no guard against spreadsheet formulas
  bool header = true;               // CSV and TSV: false for every shard but the first
  std::optional<Columns> columns;   // for Parquet, and for CSV and TSV where fields vary
  Compression compression = Compression::kNone;
  Kernel kernel = Kernel::kAuto;
  PartFolder* parts = nullptr;  // text goes there, and the writer's file is its first
};

// Writes nothing but finishes `file` if there is one.
std::unique_ptr<RecordWriter> make_null_writer(OutputFile* file = nullptr);

// The record's fields in order, or nothing where their names come from the input.
std::optional<std::vector<std::string>> fixed_field_names(const RecordType& type);

// A sampling run is a run_batch() over the same inputs into a Survey or the writer below, with no shard, no on_reject,
// `keep_input` set and `limit` at most this.
constexpr uint64_t kSampleRecords = 10'000;

// Finds where the log's year starts. Its run leaves TimeOptions::year unset, and comes before a Survey's.
class MonthSampler : public RecordWriter {
 public:
  // Of the first time in the sample; 1 where there is none.
  virtual void set_first_date(TimeOptions& options) const = 0;
};
std::unique_ptr<MonthSampler> make_month_sampler();

}  // namespace shiftwork
