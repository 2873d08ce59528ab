// A trial ends after a tenth of a second. The rest of the corpus is taken to go at the pace of the trial's second
// half, by when the tables are warm.
#include "tools/cli/parse_trials.h"

#include <chrono>

namespace shiftwork::cli {

ParseTrials::ParseTrials(Run& run) : run_(run) {
  run.options().keep_input = !std::ranges::all_of(run.job().corpus().items(), can_reopen);
}

double ParseTrials::seconds_with(std::shared_ptr<const PackedTables> packed, const Stats& first) {
  constexpr double kTrialSeconds = 0.1;
  Corpus& corpus = run_.job().corpus();
  const std::shared_ptr<const TableSet> original = corpus.tables();
  auto tables = std::make_shared<TableSet>(*original);
  tables->packed = std::move(packed);
  corpus.use_format(corpus.format(), tables);

  std::vector<double> bytes_before{0};
  for (const CorpusItem& item : corpus.items()) {
    bytes_before.push_back(bytes_before.back() + static_cast<double>(item.stored_size.value_or(0)));
  }
  const auto start = std::chrono::steady_clock::now();
  auto elapsed = [&] { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(); };
  struct Point {
    double seconds = 0, bytes = 0;
  } middle, last;
  std::atomic<bool> is_over = false;

  RunOptions options = run_.options();
  options.cancel = &is_over;
  options.max_rejects = kUnlimited;
  if (options.keep_input) {
    options.limit = first.accepted;
  } else {
    options.on_progress = [&](const Progress& progress) {
      last = {elapsed(), bytes_before[progress.input] + static_cast<double>(progress.stored_bytes)};
      if (last.seconds < kTrialSeconds / 2) middle = last;
      is_over = last.seconds >= kTrialSeconds && last.bytes > middle.bytes;
    };
  }
  corpus.parse(*make_null_writer(), options);
  const double seconds = elapsed();
  corpus.use_format(corpus.format(), original);
  if (!is_over) return seconds;
  return last.seconds +
         (bytes_before.back() - last.bytes) * (last.seconds - middle.seconds) / (last.bytes - middle.bytes);
}

}  // namespace shiftwork::cli
