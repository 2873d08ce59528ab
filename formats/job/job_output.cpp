#include "formats/job/job_output.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/api/value_writer.h"
#include "engine/writers/make_writer.h"
#include "tablegen/grammar/spelling.h"

namespace shiftwork {

namespace {

Column read_column_type(const std::string& typed) {
  using Type = Conversion::Type;
  const std::vector<std::string> names = {"text", "int", "float", "number", "bool"};
  constexpr std::optional<Type> kTypes[] = {std::nullopt, Type::kInt, Type::kFloat, Type::kNumber, Type::kBool};
  size_t colon = typed.rfind(':');
  if (colon == std::string::npos)
    throw Error(Error::Kind::kUsage, fmt::format("--types takes a list such as a:int,b:float, not '{}'", typed));
  std::string type = typed.substr(colon + 1);
  auto found = std::find(names.begin(), names.end(), type);
  if (found == names.end()) {
    throw Error(Error::Kind::kUsage, fmt::format("--types knows text, int, float, number and bool, not '{}'{}", type,
                                                 did_you_mean(type, names)));
  }
  return {typed.substr(0, colon), kTypes[found - names.begin()]};
}

void apply_extensions(std::string path, WriterOptions& options) {
  std::transform(path.begin(), path.end(), path.begin(), [](unsigned char c) { return std::tolower(c); });
  if (path.ends_with(".gz")) options.compression = Compression::kGzip;
  if (path.ends_with(".zst")) options.compression = Compression::kZstd;
  if (options.compression != Compression::kNone) path.erase(path.rfind('.'));
  if (path.ends_with(".csv")) options.format = OutputFormat::kCsv;
  if (path.ends_with(".tsv")) options.format = OutputFormat::kTsv;
  if (path.ends_with(".parquet")) options.format = OutputFormat::kParquet;
}

WriterOptions writer_options(Job::State& job) {
  // In the order of OutputFormat.
  constexpr std::string_view kFormats[] = {"jsonl", "csv", "tsv", "parquet", "tree", "reductions", "none"};
  const JobOptions& given = job.options();
  WriterOptions options{.select = given.select, .raw_cells = given.raw_cells, .kernel = job.run_options().kernel};
  apply_extensions(given.output.value_or(""), options);
  if (given.to) options.format = static_cast<OutputFormat>(std::ranges::find(kFormats, *given.to) - kFormats);
  return options;
}

// A field that no record can have is still null, as in any other record that lacks it, but is likely a mistake.
void check_selection(Job::State& job) {
  const JobOptions& options = job.options();
  if (!options.types.empty() && !job.corpus().tables()->values.columns) {
    throw Error(Error::Kind::kUsage, "--types is for csv and other grammars with %columns");
  }
  if (options.select.empty()) return;
  std::optional<std::vector<std::string>> known = job.corpus().field_names(job.run_options());
  for (const std::string& path : options.select) {
    if (path.empty()) throw Error(Error::Kind::kUsage, "--select takes a list such as a,b.c, with no empty name");
    auto leads_to_path = [&](const std::string& name) { return path == name || path.starts_with(name + "."); };
    if (!known || std::ranges::any_of(*known, leads_to_path)) continue;
    job.warn(fmt::format("--select: there is no field '{}', so it is null{}", path, did_you_mean(path, *known)));
  }
}

}  // namespace

std::vector<Column> column_types(const JobOptions& options) {
  std::vector<Column> columns(options.types.size());
  std::ranges::transform(options.types, columns.begin(), read_column_type);
  return columns;
}

Stats write_records(Job::State& job, OutputFile& file, PartFolder* parts) {
  WriterOptions options = writer_options(job);
  check_selection(job);
  job.corpus().settle_options(job.run_options(), options);
  options.parts = parts;
  options.header |= parts != nullptr;
  return job.parse(*make_writer(options, file), !file.positional() && options.format != OutputFormat::kParquet);
}

Stats deliver_records(Job::State& job) {
  WriterOptions none{.format = OutputFormat::kNone};
  check_selection(job);
  job.corpus().settle_options(job.run_options(), none);
  ParseOptions delivery{.on_batch = job.options().on_batch, .memory = job.options().memory};
  return job.parse(*(delivery.on_batch ? make_value_writer(delivery, job.options().select) : make_null_writer()));
}

}  // namespace shiftwork
