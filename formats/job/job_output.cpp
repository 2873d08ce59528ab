#include "formats/job/job_output.h"

#include <fmt/format.h>

#include <algorithm>

#include "engine/api/value_writer.h"
#include "engine/base/did_you_mean.h"
#include "engine/parquet/parquet_writer.h"
#include "engine/writers/make_writer.h"
#include "formats/types/known_fields.h"

namespace shiftwork {

namespace {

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

Typing::Output typing_output(OutputFormat format, const OutputFile& file) {
  using enum Typing::Output;
  switch (format) {
    case OutputFormat::kJsonl: return kRecords;
    case OutputFormat::kCsv:
    case OutputFormat::kTsv: return kRows;
    case OutputFormat::kParquet: return file.positional() ? kBatchesAgain : kBatches;
    default: return kNothing;
  }
}

Stats write_parquet(Job::State& job, Typing& typing, const WriterOptions& options, OutputFile& file) {
  std::unique_ptr<BatchWriter> writer = make_parquet_writer(options, file);
  Stats stats = job.parse(*writer, false, [&] { writer->start_over(typing.settle_from_all()); });
  warn_of_set_aside(job, *writer);
  const std::vector<Field>& columns = writer->table().children;
  if (job.corpus().tables()->values.columns && job.options().types.empty() && stats.written > 0 &&
      !job.corpus().has_several_formats() && std::ranges::any_of(columns, &Field::is_text)) {
    job.note("every column of the CSV is text; --types auto finds its numbers, dates and times");
  }
  return stats;
}

}  // namespace

// A field that no record can have is still null, as in any other record that lacks it, but is likely a mistake.
void check_selection(Job::State& job) {
  const JobOptions& options = job.options();
  if (options.select.empty()) return;
  std::optional<std::vector<std::string>> known = known_fields(job.corpus(), job.run_options(), options.select);
  for (const std::string& path : options.select) {
    if (path.empty()) throw Error(Error::Kind::kUsage, "--select takes a list such as a,b.c, with no empty name");
    if (!known || leads_from_any(path, *known)) continue;
    job.warn(fmt::format("--select: there is no field '{}', so it is null{}", path, did_you_mean(path, *known)));
  }
}

void warn_of_set_aside(const Job::State& job, const BatchWriter& writer) {
  std::string_view remedy = job.options().shard
                                ? "a shard cannot widen a column, but 'shiftwork schema' finds types for all"
                                : "--types auto finds types that fit all records";
  for (const auto& [name, count] : writer.set_aside()) {
    job.warn(fmt::format("{} value{} of '{}' did not fit the column's type, and went to {}; {}", count,
                         count == 1 ? "" : "s", name, writer.table().children.back().name, remedy));
  }
}

Stats write_records(Job::State& job, OutputFile& file, PartFolder* parts) {
  WriterOptions options = writer_options(job);
  check_writer_options(options, file);
  check_selection(job);
  Typing typing(job.options(), job.corpus(), job.run_options());
  options.columns = typing.settle(typing_output(options.format, file));
  options.parts = parts;
  options.header = job.run_options().shard == 0 || parts != nullptr;
  Stats stats = options.format == OutputFormat::kParquet ? write_parquet(job, typing, options, file)
                                                         : job.parse(*make_writer(options, file), !file.positional());
  typing.warn_of_doubts(stats);
  return stats;
}

Stats deliver_records(Job::State& job) {
  check_selection(job);
  ParseOptions delivery{.on_batch = job.options().on_batch, .memory = job.options().memory};
  Typing typing(job.options(), job.corpus(), job.run_options());
  typing.settle(delivery.on_batch ? Typing::Output::kRecords : Typing::Output::kNothing);
  Stats stats =
      job.parse(*(delivery.on_batch ? make_value_writer(delivery, job.options().select) : make_null_writer()));
  typing.warn_of_doubts(stats);
  return stats;
}

}  // namespace shiftwork
