#include "formats/corpus/corpus.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <utility>

#include "engine/base/did_you_mean.h"
#include "engine/input/decoder.h"
#include "engine/input/open_source.h"
#include "engine/input/prepare.h"
#include "engine/value/record_type.h"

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

SourceOpener opener_of(const CorpusItem& item) {
  if (item.member) return item.member->open;
  return [path = item.path, source = item.source] { return source ? source : open_source(path); };
}

bool is_stored_archive(const CorpusItem& item) {
  try {
    return item.stored_size.value_or(0) > 0 && holds_archive(opener_of(item)());
  } catch (const Error&) {
    return false;  // it fails again when its turn comes, after the records before it
  }
}

std::vector<CorpusItem> as_items(const CorpusItem& archive, const std::vector<StoredFile>& members) {
  std::vector<CorpusItem> items;
  items.reserve(members.size());
  for (const StoredFile& member : members) items.push_back({archive.path, member.size, archive.source, member});
  return items;
}

std::vector<CorpusItem> with_members(std::vector<CorpusItem> listed) {
  std::vector<CorpusItem> items;
  for (CorpusItem& item : listed) {
    if (item.member || !is_stored_archive(item)) {
      items.push_back(std::move(item));
    } else {
      std::ranges::move(as_items(item, list_members(item.path, opener_of(item))), std::back_inserter(items));
    }
  }
  return items;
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
    : items_(with_members(std::move(items))), settings_(std::move(settings)), visits_(items_.size()) {
  if (settings_.encoding) settings_.encoding = encoding_named(*settings_.encoding);
}

Corpus::Corpus(const std::string& format, std::vector<CorpusItem> items, CorpusSettings settings)
    : Corpus(std::move(items), std::move(settings)) {
  use_format(format);
}

void Corpus::use_format(const std::string& format, std::shared_ptr<const TableSet> tables) {
  tables_ = tables ? std::move(tables) : load_format_tables(format, settings_.format);
  format_ = format;
  if (tables_->values.columns) dialects_ = std::make_unique<DialectTables>(tables_, format_, settings_.format);
}

void Corpus::use_format_for(size_t index, const std::string& format, std::shared_ptr<const TableSet> tables) {
  if (tables->values.columns && !dialects_)
    dialects_ = std::make_unique<DialectTables>(tables, format, settings_.format);
  visits_[index].tables = std::move(tables);
  has_several_formats_ = true;
}

// Not before it must be read, so that a mistake in the options is reported without waiting for the pipe. Later pipes
// may be written only once the earlier ones are through.
void Corpus::look_into_first_pipe() {
  if (first_pipe_is_known_ || items_.empty()) return;
  first_pipe_is_known_ = true;
  if (items_[0].stored_size) return;
  std::string name = input_name(items_[0].path);
  std::shared_ptr<Source> pipe = opener_of(items_[0])();
  // Standard input may be a file.
  std::vector<StoredFile> files = files_in(
      name, pipe->seekable() ? opener_of(items_[0]) : [&] { return pipe; });
  if (files.size() == 1 && files[0].name == name) {
    visits_[0].peeked = files[0].open();
    return;
  }
  std::vector<CorpusItem> members = as_items(items_[0], files);
  piped_members_ = members.size();
  items_.insert(items_.erase(items_.begin()), members.begin(), members.end());
  visits_.resize(items_.size());
}

Input Corpus::open_text(size_t index, bool keep) {
  look_into_first_pipe();
  const CorpusItem& item = items_[index];
  std::optional<Input> input = std::exchange(visits_[index].kept, std::nullopt);
  if (!input) {
    std::shared_ptr<Source> stored = std::exchange(visits_[index].peeked, nullptr);
    input = prepare_input(item.member ? item.member->name : input_name(item.path), stored ? stored : opener_of(item)(),
                          settings_.encoding);
    // A header line may look like a comment.
    bool has_header_lines = tables_ && tables_->framing.lines.header;
    pass_leading_lines(*input, has_header_lines ? LeadingLines{settings_.leading.count} : settings_.leading);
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
  if (const std::optional<Input>& opened = visits_[index].rereadable) return *opened;
  Input input = open_text(index, keep);
  Visit& visit = visits_[index];
  InputFormat format{visit.tables ? visit.tables : tables_, settings_.token_names};
  format.warn = [&, is_new = !std::exchange(visit.warned, true)](const std::string& message) {
    if (is_new) settings_.format.on_warning(message);
  };
  format.read_header = [&](Input& table) { read_header(table, settings_.header, *dialects_, format.warn); };
  apply_format(input, format);
  // The pipe that was kept is now being used up by another source.
  if (visit.kept && input.prolog_is_applied) visit.kept = input;
  if (make_rereadable_ && !can_reopen(items_[index])) {
    input.source = make_rereadable_(input.source);
    visit.rereadable = input;
  }
  return input;
}

Stats Corpus::parse(RecordWriter& writer, RunOptions options) {
  look_into_first_pipe();
  if (options.on_progress && piped_members_ > 1) {
    // The handler knows the items as they were listed.
    options.on_progress = [this, report = options.on_progress](Progress progress) {
      progress.input -= std::min(progress.input, piped_members_ - 1);
      report(progress);
    };
  }
  for (const CorpusItem& item : items_) options.stored_sizes.push_back(item.stored_size.value_or(0));
  InputOpener opener = [&](size_t index) { return open(index, options.keep_input); };
  Stats stats = run_batch(size(), opener, writer, options);
  stats.phases = phases_ += stats.phases;
  return stats;
}

Stats Corpus::sample(RecordWriter& writer, RunOptions options) {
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
    return parse(writer, options);
  } catch (const Error& error) {
    // The real run meets the same fault, and writes the records before it.
    if (error.kind() != Error::Kind::kDamaged) throw;
  }
  return {};
}

std::optional<std::vector<std::string>> Corpus::field_names(const RunOptions& options) {
  if (items_.empty() || has_several_formats_) return std::nullopt;
  return fixed_field_names(make_record_type(open(0, /*keep=*/true), options.time, options.with_source));
}

void Corpus::settle_options(RunOptions& run) {
  look_into_first_pipe();
  if (run.time.year) {
    RunOptions without_year = run;
    without_year.time.year.reset();
    std::unique_ptr<MonthSampler> months = make_month_sampler();
    sample(*months, without_year);
    months->set_first_date(run.time);
  }
}

}  // namespace shiftwork
