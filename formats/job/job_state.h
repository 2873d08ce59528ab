// A job whose inputs are listed and whose format is loaded, ready to be parsed into any writer.
#pragma once

#include <chrono>

#include "formats/corpus/corpus.h"
#include "formats/job/output_paths.h"
#include "formats/job/record_choice.h"
#include "shiftwork/job.h"

namespace shiftwork {

class Job::State {
 public:
  // `other_outputs` are the caller's own, which must not overwrite an input either.
  explicit State(JobOptions options, std::vector<OutputPath> other_outputs = {});

  const JobOptions& options() const { return options_; }
  Corpus& corpus() { return corpus_; }
  // May be changed before parse().
  RunOptions& run_options() { return run_; }

  void warn(const std::string& message) const;
  void note(const std::string& message) const;

  // Parses it all and reports rejects and progress. It finishes the writer unless the run was cut short, as by
  // --max-rejects or a fault; with `is_stream`, whose reader should get the records before that, then too.
  // If the writer throws WrongGuess, `start_over` is called and the run repeated, without reporting a reject twice.
  Stats parse(RecordWriter& writer, bool is_stream = false, const std::function<void()>& start_over = {});
  // With the time of loading, and the wall time up to now.
  JobStats publish(Stats stats) const;

 private:
  void choose_format();
  void advise(const Stats& stats);
  double seconds_since_start() const;

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  JobOptions options_;
  RunOptions run_;
  Corpus corpus_;
  std::shared_ptr<const Where> where_;
  double load_seconds_ = 0;
  bool parsed_ = false;
};

}  // namespace shiftwork
