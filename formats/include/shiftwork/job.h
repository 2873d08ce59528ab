// All that `shiftwork parse` does, as one object. Link shiftwork::formats.
#pragma once

#include <map>
#include <memory>

#include "shiftwork/job_options.h"

namespace shiftwork {

struct JobStats {
  struct Phase {
    std::string_view name;
    double seconds;  // summed over threads, and over the runs that sample the input first
  };

  ParseStats::End end = ParseStats::End::kFinished;
  uint64_t accepted = 0, rejected = 0, written = 0, bytes = 0;
  std::optional<uint64_t> tokens;  // for token input
  uint64_t fast_path_records = 0, cached_shapes = 0;
  std::map<std::string, uint64_t> slow_reasons;  // why records left the fast path, and how many did
  std::vector<std::string> notes;                // on how the format is run
  unsigned threads = 0;
  std::string kernel, table_encoding;
  double wall_seconds = 0, serial_seconds = 0;
  std::vector<Phase> phases;

  // What --stats-json writes, without the line end.
  std::string json() const;
};

class Job {
 public:
  // Lists the inputs, finds the format and compiles it. Throws Error.
  explicit Job(JobOptions options);
  Job(Job&&) noexcept;
  Job& operator=(Job&&) noexcept;
  ~Job();

  // As it was named, or what "auto" found.
  const std::string& format() const;

  // Parses everything, once. Output files appear only if it ends with kFinished. Throws Error, after the records
  // that precede the fault have reached the handlers or a stream.
  JobStats run();

  // For the libraries' own use.
  class State;
  State& state() { return *state_; }

 private:
  std::unique_ptr<State> state_;
};

}  // namespace shiftwork
