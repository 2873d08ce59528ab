// What the commands that read a corpus share: their flags, their inputs and the reporting of rejects.
#pragma once

#include <memory>

#include "engine/batch/batch.h"
#include "tools/cli/command.h"

namespace shiftwork {
class Corpus;
}

namespace shiftwork::cli {

// The flags for inputs, threads, blocks, limits and rejects.
std::vector<Option> run_options();

// A corpus as the command line describes it.
class Run {
 public:
  // `format` and `files` name the command's positionals. Refuses an -o, --rejects or --stats-json that is an input.
  // `compresses` says whether the command compresses an -o by its extension.
  Run(const Arguments& arguments, std::string_view format, std::string_view files, bool compresses = false);
  ~Run();

  const std::shared_ptr<const TableSet>& tables() const;
  Corpus& corpus() { return *corpus_; }
  // May be changed before parse().
  RunOptions& options() { return options_; }

  // Parses it all, shows progress, reports rejects and finishes the writer. Past --max-rejects it throws instead.
  // `finish_on_error` is for an output that is no named file, and should get the records before a fault.
  Stats parse(RecordWriter& writer, bool finish_on_error = false);

 private:
  void advise(const Stats& stats);

  const Arguments& arguments_;
  RunOptions options_;
  std::unique_ptr<Corpus> corpus_;
};

inline int exit_status(const Stats& stats) { return stats.rejected > 0 ? kExitRejects : kExitOk; }

}  // namespace shiftwork::cli
