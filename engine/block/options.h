// What a run is told, and what it reports.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <memory_resource>
#include <optional>
#include <string>
#include <vector>

#include "engine/base/kernels.h"
#include "engine/value/converter.h"

namespace shiftwork {

constexpr uint64_t kUnlimited = UINT64_MAX;
constexpr uint64_t kLongestRejectText = 64 << 10;

struct Reject {
  std::string file;
  uint64_t line = 0, column = 0;  // of the error, from 1; the column counts bytes
  uint64_t offset = 0;            // of the error, from 0
  std::string message;
  std::vector<std::string> expected;
  std::string text;  // the record, or its start
  uint64_t record_offset = 0, record_length = 0;
  std::optional<uint64_t> token_index;  // for token input
};

// Seconds, summed over threads.
struct Phases {
  double load = 0, read = 0, scan = 0, parse = 0, evaluate = 0, emit = 0, write = 0, wait = 0;

  Phases& operator+=(const Phases& more);
};

constexpr std::pair<std::string_view, double Phases::*> kPhaseNames[] = {
    {"load", &Phases::load},         {"read", &Phases::read}, {"scan", &Phases::scan},   {"parse", &Phases::parse},
    {"evaluate", &Phases::evaluate}, {"emit", &Phases::emit}, {"write", &Phases::write}, {"wait", &Phases::wait}};

inline Phases& Phases::operator+=(const Phases& more) {
  for (auto [name, phase] : kPhaseNames) this->*phase += more.*phase;
  return *this;
}

// Why records left the fast path, in the user's words, and how many did.
using SlowReasons = std::map<std::string, uint64_t>;

// Warnings about records, each with the number of records that it holds for.
using Doubts = std::map<std::string, uint64_t>;

struct Stats {
  uint64_t accepted = 0, rejected = 0, bytes = 0, fast_path_records = 0;
  uint64_t written = 0;        // those accepted that --where let through
  uint64_t cached_shapes = 0;  // records whose shape was known
  SlowReasons slow_reasons;
  SlowReasons lexed_twice;  // tokens that were foretold wrongly, by how
  Doubts doubts;
  std::vector<std::string> notes;  // on how the format is run
  std::optional<uint64_t> tokens;  // for token input
  unsigned threads = 0;
  std::string kernel, table_encoding;
  double wall_seconds = 0;
  double serial_seconds = 0;  // spent committing blocks, which one worker does at a time
  Phases phases;
  bool saw_invalid_utf8 = false;
  bool too_many_rejects = false;  // the run stopped at reject max_rejects + 1
  bool cancelled = false;
};

struct Progress {
  size_t input = 0;           // the index of the input being committed
  uint64_t stored_bytes = 0;  // how much of its stored form is behind
  uint64_t accepted = 0, rejected = 0;
};

class RecordStep;

struct RunOptions {
  unsigned threads = 0;  // 0: all that the caller's TBB arena allows
  Kernel kernel = Kernel::kAuto;
  uint64_t block_size = 256 << 10;
  uint64_t max_record_size = 64 << 20;
  uint64_t max_depth = 10'000'000;
  uint64_t max_rejects = kUnlimited;
  uint64_t limit = kUnlimited;          // of written records
  uint32_t shard = 0, shard_count = 1;  // the shard counts from 0
  std::vector<uint64_t> stored_sizes;   // per input, by which shards divide the work; 0 for a pipe
  bool with_source = false;             // adds the fields `file` and `line`
  bool keep_input = false;              // streams keep what was read, so that another run can follow
  TimeOptions time;
  std::string each;     // the path of the records inside each document, if they are inside
  std::string comment;  // lines that start so are not records
  // What accepted records go through before they are written: first all that change them, then one that chooses.
  std::vector<std::shared_ptr<const RecordStep>> rewrites;
  std::shared_ptr<const RecordStep> filter;
  std::pmr::memory_resource* memory = std::pmr::get_default_resource();
  const std::atomic<bool>* cancel = nullptr;

  // All are called in input order, by one worker at a time.
  std::function<void(const Reject&)> on_reject;
  std::function<void(const Progress&)> on_progress;
  std::function<void(const std::string&)> on_warning;
};

}  // namespace shiftwork
