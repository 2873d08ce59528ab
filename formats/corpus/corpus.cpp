#include "formats/corpus/corpus.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "engine/columns/column_sampler.h"
#include "engine/input/decoder.h"
#include "engine/input/open_source.h"
#include "engine/input/prepare.h"
#include "engine/input/token_file.h"
#include "engine/value/record_type.h"
#include "tablegen/grammar/spelling.h"

namespace shiftwork {
namespace {

// Links to folders are followed last, so that each folder is listed once, and by its own name if it has one here.
void list_folder(const std::filesystem::path& folder, std::vector<CorpusItem>& items) {
  namespace fs = std::filesystem;
  size_t first = items.size();
  std::set<fs::path> listed;
  std::set<std::pair<bool, fs::path>> pending{{false, folder}};
  while (!pending.empty()) {
    fs::path next = pending.extract(pending.begin()).value().second;
    if (!listed.insert(fs::canonical(next)).second) continue;
    for (const fs::directory_entry& entry : fs::directory_iterator(next)) {
      if (entry.path().filename().native().starts_with('.')) continue;
      if (entry.is_directory()) pending.emplace(entry.is_symlink(), entry.path());
      if (entry.is_regular_file()) items.push_back({entry.path(), entry.file_size()});
    }
  }
  if (items.size() == first) throw Error(Error::Kind::kIo, fmt::format("the folder {} has no files", folder.native()));
  std::sort(items.begin() + first, items.end(), [](const auto& a, const auto& b) { return a.path < b.path; });
}

void list_path(const std::string& path, std::vector<CorpusItem>& items) {
  std::error_code fault;
  std::filesystem::file_status status = std::filesystem::status(path, fault);
  if (fault) throw std::filesystem::filesystem_error("", path, fault);
  if (is_directory(status)) return list_folder(path, items);
  items.push_back({path});
  if (is_regular_file(status)) items.back().stored_size = std::filesystem::file_size(path);
}

}  // namespace

std::vector<CorpusItem> list_inputs(const std::vector<std::string>& paths) {
  std::vector<CorpusItem> items;
  for (const std::string& path : paths) {
    try {
      if (path == "-") {
        items.push_back({path});
      } else {
        list_path(path, items);
      }
    } catch (const std::filesystem::filesystem_error& error) {
      throw Error(Error::Kind::kIo, fmt::format("cannot read {}: {}", path, error.code().message()));
    }
  }
  if (std::count(paths.begin(), paths.end(), "-") > 1) {
    throw Error(Error::Kind::kUsage, "standard input can be read only once");
  }
  return items;
}

// Long lines get a longer head, so that it holds whole ones.
std::string head_of(const Input& input) {
  constexpr size_t kLongestHead = 16 * kDetectionHeadSize;
  std::string head = read_bytes(*input.source, input.first_offset, kDetectionHeadSize);
  bool has_long_line = head.find_first_of("\r\n", kDetectionHeadSize * 7 / 8) == std::string::npos;
  return has_long_line ? read_bytes(*input.source, input.first_offset, kLongestHead) : head;
}

Corpus::Corpus(std::vector<CorpusItem> items, CorpusSettings settings)
    : items_(std::move(items)), settings_(std::move(settings)), visits_(items_.size()) {
  settings_.encoding = encoding_named(settings_.encoding);
}

Corpus::Corpus(const std::string& format, std::vector<CorpusItem> items, CorpusSettings settings)
    : Corpus(std::move(items), std::move(settings)) {
  use_format(format);
}

void Corpus::use_format(const std::string& format, std::shared_ptr<const TableSet> tables) {
  tables_ = tables ? std::move(tables) : load_format_tables(format, settings_.format);
  format_ = format;
}

Input Corpus::open_text(size_t index, bool keep) {
  const CorpusItem& item = items_[index];
  std::optional<Input> input = std::exchange(visits_[index].kept, std::nullopt);
  if (!input) {
    input =
        prepare_input(input_name(item.path), item.source ? item.source : open_source(item.path), settings_.encoding);
    pass_leading_lines(*input, settings_.leading);
  }
  // A regular file is opened anew, so that sampling many holds neither their descriptors nor their bytes.
  if (!can_reopen(item)) {
    if (keep) visits_[index].kept = input;
    if (index == 0 && !first_head_) first_head_ = head_of(*input);
  }
  return *input;
}

std::string Corpus::first_head() {
  if (!first_head_ && size() > 0) first_head_ = head_of(open_text(0, /*keep=*/true));
  return first_head_.value_or("");
}

Input Corpus::open(size_t index, bool keep) {
  Input input = open_text(index, keep);
  input.tables = tables_;
  if (input.kind == InputKind::kTokens) input.source = open_token_source(input.source, tables_->lr, input.name);
  if (input.kind == InputKind::kText && (settings_.token_names || !tables_->lexer)) input.kind = InputKind::kNames;
  if (input.kind != InputKind::kText || !tables_->values.columns) return input;

  input.tables = tables_for(read_header(input, settings_.header, [&](const std::string& message) {
    if (!std::exchange(visits_[index].warned, true)) settings_.format.on_warning(message);
  }));
  if (index == 0 && !input.columns.empty()) check_types(input);
  return input;
}

void Corpus::check_types(const Input& input) const {
  std::vector<std::string> names(input.columns.size());
  std::transform(input.columns.begin(), input.columns.end(), names.begin(), [](const Column& c) { return c.name; });
  for (const Column& typed : settings_.header.types) {
    if (std::find(names.begin(), names.end(), typed.name) != names.end()) continue;
    throw Error(Error::Kind::kUsage, fmt::format("--types: {} has no column '{}'{}", input.name, typed.name,
                                                 did_you_mean(typed.name, names)));
  }
}

std::shared_ptr<const TableSet> Corpus::tables_for(char delimiter) {
  if (delimiter == ',') return tables_;
  std::lock_guard lock(delimiter_mutex_);
  std::shared_ptr<const TableSet>& tables = tables_by_delimiter_[delimiter];
  if (!tables) {
    std::optional<std::string> source = with_delimiter(tables_->source, delimiter);
    tables = source ? compile_format_text(*source, format_, settings_.format) : tables_;
  }
  return tables;
}

Stats Corpus::parse(RecordWriter& writer, RunOptions options) {
  for (const CorpusItem& item : items_) options.stored_sizes.push_back(item.stored_size.value_or(0));
  InputOpener opener = [&](size_t index) { return open(index, options.keep_input); };
  Stats stats = run_batch(size(), opener, writer, options);
  stats.phases = phases_ += stats.phases;
  return stats;
}

void Corpus::sample(RecordWriter& writer, RunOptions options) {
  options.shard = 0;
  options.shard_count = 1;
  options.keep_input = !std::all_of(items_.begin(), items_.end(), can_reopen);
  options.on_reject = nullptr;
  options.on_progress = nullptr;
  // What a sample settles must not depend on which records are chosen.
  options.limit = std::exchange(options.filter, nullptr) ? kSampleRecords : std::min(options.limit, kSampleRecords);
  // A pipe keeps all that a sample reads, so the sample must end even if nothing is accepted.
  options.max_rejects = std::min(options.max_rejects, 10 * kSampleRecords);
  try {
    parse(writer, options);
  } catch (const Error& error) {
    // The real run meets the same fault, and writes the records before it.
    if (error.kind() != Error::Kind::kDamaged) throw;
  }
}

std::optional<std::vector<std::string>> Corpus::field_names(const RunOptions& options) {
  if (items_.empty()) return std::nullopt;
  return fixed_field_names(make_record_type(open(0, /*keep=*/true), options.time, options.with_source));
}

void Corpus::settle_options(RunOptions& run, WriterOptions& output) {
  if (run.time.year) {
    RunOptions without_year = run;
    without_year.time.year.reset();
    std::unique_ptr<MonthSampler> months = make_month_sampler();
    sample(*months, without_year);
    months->set_first_date(run.time);
  }
  if (needs_column_sample(output, *tables_, size())) {
    std::unique_ptr<ColumnSampler> columns = make_column_sampler(output, size());
    sample(*columns, run);
    output.columns = columns->columns();
  }
  output.header = run.shard == 0;
}

}  // namespace shiftwork
