#include "formats/job/job_state.h"

#include <fmt/format.h>

#include "engine/api/contents.h"
#include "engine/columns/batch_writer.h"
#include "engine/tables/attribute_program.h"
#include "engine/tables/layout_set.h"
#include "engine/value/spelling.h"
#include "formats/builtin/builtin.h"
#include "formats/detect/detect.h"
#include "formats/infer/infer.h"
#include "formats/job/each_option.h"
#include "formats/job/pace_notes.h"
#include "formats/job/reject_file.h"
#include "formats/job/settings.h"
#include "formats/layouts/layout.h"

namespace shiftwork {

namespace {

void protect_inputs(const JobOptions& options, const Corpus& corpus, std::vector<OutputPath> outputs) {
  std::vector<std::string> read = options.patterns;
  for (const CorpusItem& item : corpus.items()) {
    if (!item.source) read.push_back(item.path);
  }
  if (options.lexer) read.push_back(*options.lexer);
  if (options.format != "auto" && options.format != "infer" && find_builtin_format(options.format) == nullptr)
    read.push_back(options.format);
  if (options.output) outputs.push_back({"-o", options.output == "-" ? std::nullopt : options.output, true});
  if (options.rejects) outputs.push_back({"--rejects", options.rejects});
  if (options.stats_json) outputs.push_back({"--stats-json", options.stats_json});
  check_output_paths(outputs, read);
}

std::function<void(const Progress&)> progress_handler(const JobOptions& options, const Corpus& corpus) {
  std::vector<uint64_t> bytes_before{0};
  for (const CorpusItem& item : corpus.items())
    bytes_before.push_back(bytes_before.back() + item.stored_size.value_or(0));
  std::optional<uint64_t> total;
  if (std::ranges::all_of(corpus.items(), [](const CorpusItem& item) { return item.stored_size.has_value(); }))
    total = bytes_before.back();
  return [&options, bytes_before, total](const Progress& progress) {
    // The last block of a file reaches past its end.
    uint64_t bytes = bytes_before[progress.input] + progress.stored_bytes;
    if (total) bytes = std::min(bytes, bytes_before[progress.input + 1]);
    options.on_progress({bytes, total, progress.accepted, progress.rejected});
  };
}

}  // namespace

Job::State::State(JobOptions options, std::vector<OutputPath> other_outputs)
    : options_(std::move(options)),
      run_(engine_options(options_)),
      corpus_(corpus_items(options_), corpus_settings(options_)) {
  protect_inputs(options_, corpus_, std::move(other_outputs));
  choose_format();
  if (options_.each) use_inner_records(corpus_, *options_.each);
  if (!corpus_.tables()->values.columns) refuse_header_flags(options_);
  if (options_.from == "text" && !corpus_.tables()->lexer) {
    throw Error(Error::Kind::kUsage,
                fmt::format("--from text needs a lexer, and {} has no token patterns", corpus_.format()));
  }
  where_ = choose_records(options_, corpus_, run_);
  load_seconds_ = seconds_since_start();
}

void Job::State::choose_format() {
  if (options_.tables) return corpus_.use_format("the grammar", options_.tables->contents().set);
  for (const std::string& warning : layout_warnings(options_.format)) warn(warning);
  if (options_.format == "infer") {
    if (!options_.or_formats.empty()) throw Error(Error::Kind::kUsage, "--or follows a layout, and 'infer' is none");
    InferredFormat inferred = infer_format(corpus_, options_.comment.value_or(""));
    corpus_.use_format(inferred.tables ? "infer" : inferred.builtin, inferred.tables);
    note(inferred.summary);
    if (!inferred.doubt.empty()) warn(inferred.doubt + "; settle it in the grammar that 'shiftwork infer' prints");
    return;
  }
  if (options_.format != "auto") return corpus_.use_format(options_.format);
  detect_format(corpus_);
  note("reading the input as " + corpus_.format());
}

void Job::State::warn(const std::string& message) const {
  if (options_.on_warning) options_.on_warning(message);
}

void Job::State::note(const std::string& message) const {
  if (options_.on_note) options_.on_note(message);
}

Stats Job::State::parse(RecordWriter& writer, bool is_stream, const std::function<void()>& start_over) {
  if (std::exchange(parsed_, true)) throw Error(Error::Kind::kUsage, "a job runs only once");
  std::optional<RejectFile> rejects;
  if (options_.rejects) rejects.emplace(*options_.rejects);
  bool rejected_invalid_utf8 = false;
  RunOptions run = run_;
  uint64_t met = 0, reported = 0;
  run.on_reject = [&](const Reject& reject) {
    if (++met <= reported) return;
    rejected_invalid_utf8 =
        rejected_invalid_utf8 || (reject.text.size() == reject.record_length && !is_utf8(reject.text));
    if (options_.on_reject) options_.on_reject(reject.file, publish_reject(reject));
    if (rejects) rejects->add(reject);
  };
  if (options_.on_progress) run.on_progress = progress_handler(options_, corpus_);

  Stats stats;
  try {
    stats = corpus_.parse(writer, run);
  } catch (const WrongGuess&) {
    start_over();
    run.rewrites = run_.rewrites;
    reported = std::exchange(met, 0);
    stats = corpus_.parse(writer, run);
  } catch (const Error& error) {
    if (is_stream && error.kind() != Error::Kind::kIo && error.kind() != Error::Kind::kClosedPipe) writer.finish();
    throw;
  }
  stats.saw_invalid_utf8 |= rejected_invalid_utf8;
  if (const auto& layouts = corpus_.tables()->layouts)
    std::ranges::copy(layouts->notes, std::back_inserter(stats.notes));
  std::ranges::copy(pace_notes(*corpus_.tables(), stats), std::back_inserter(stats.notes));
  advise(stats);
  if (rejects) rejects->finish();
  if (is_stream || !(stats.too_many_rejects || stats.cancelled)) writer.finish();
  return stats;
}

void Job::State::advise(const Stats& stats) {
  const TableSet& tables = *corpus_.tables();
  if (stats.saw_invalid_utf8) {
    warn("the input has bytes that are not UTF-8, shown in the form \\xE9; name its encoding with --input-encoding");
  }
  if (stats.tokens && tables.attributes && tables.attributes->reads_tokens(tables.lr)) {
    warn("the attribute rules read the text of tokens, which token input lacks, so they were not run");
  }
  if (std::optional<std::string> advice = each_advice(corpus_, run_, stats)) warn(*advice);
  for (const auto& [doubt, count] : stats.doubts)
    warn(fmt::format("{}, in {} record{}", doubt, count, count == 1 ? "" : "s"));
  if (where_ && stats.accepted > 0 && stats.written < run_.limit) {
    for (const Where::Field& field : where_->fields()) {
      if (!field.found)
        warn(fmt::format("--where: no record has a field '{}', so it is null; text needs quotes", field.path));
    }
  }
  if (stats.rejected <= stats.accepted || stats.tokens || !options_.on_warning) return;
  std::optional<std::string> fitting = fitting_format(corpus_.first_head());
  if (fitting && *fitting != corpus_.format()) {
    warn(fmt::format("most records were rejected; the input looks like '{0}': try 'shiftwork parse {0}'", *fitting));
  }
}

double Job::State::seconds_since_start() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

JobStats Job::State::publish(Stats stats) const {
  stats.phases.load += load_seconds_;
  JobStats published{publish_end(stats),   stats.accepted,        stats.rejected,          stats.written,
                     stats.bytes,          stats.tokens,          stats.fast_path_records, stats.cached_shapes,
                     stats.slow_reasons,   stats.notes,           stats.threads,           stats.kernel,
                     stats.table_encoding, seconds_since_start(), stats.serial_seconds};
  for (auto [name, phase] : kPhaseNames) published.phases.push_back({name, stats.phases.*phase});
  return published;
}

}  // namespace shiftwork
