// What a Job reads, how, and where the records go. Members mean what the flags of `shiftwork parse` mean.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory_resource>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "shiftwork/parse.h"

namespace shiftwork {

// A file, a folder or "-". With `bytes` or `read`, `path` is only what messages call it.
struct JobInput {
  std::string path;
  std::optional<std::string_view> bytes;  // must outlive the job
  // Fills part of the buffer and returns how much, which is 0 at the end. Called on any thread, one call at a time.
  std::function<size_t(std::span<char>)> read;
};

struct JobProgress {
  uint64_t bytes_done = 0;              // of the inputs as they are stored
  std::optional<uint64_t> bytes_total;  // unknown for a pipe
  uint64_t accepted = 0, rejected = 0;
};

struct JobOptions {
  std::vector<JobInput> inputs;  // none means standard input

  std::string format = "auto";
  std::optional<Tables> tables;  // in place of `format`
  std::vector<std::string> or_formats, patterns;
  std::optional<std::string> lexer, method, table_encoding, records, record_start;
  std::optional<uint64_t> max_states;

  std::optional<std::string> from, input_encoding, delimiter, quote, escape, comment;
  std::optional<uint64_t> skip;
  bool no_header = false, trim = false, pad = false;

  std::optional<std::string> each, where, timezone;
  std::vector<std::string> select, null, unpack;
  std::vector<std::string> types;  // each "auto", "@FILE" or "name:type"
  std::optional<uint64_t> year, limit;
  std::optional<std::string> shard;  // "K/N"
  bool with_source = false;

  // Paths, of which "-" is standard output. Without `output` or `on_batch`, records are only checked.
  std::optional<std::string> output, rejects, stats_json;
  std::optional<std::string> to;
  std::optional<uint64_t> part_size;  // where `output` ends in a slash, and so is a folder of parts
  bool raw_cells = false;

  std::optional<uint64_t> max_rejects, max_record_size, max_depth, block_size;
  std::optional<std::string> kernel;
  unsigned threads = 0;  // 0 runs in the caller's TBB arena, with all its threads
  std::pmr::memory_resource* memory = std::pmr::get_default_resource();  // must be thread-safe
  const std::atomic<bool>* cancel = nullptr;  // once it is true, the run ends and no output file appears

  // Each is called one call at a time, in input order, on any of the threads. What one throws ends the run.
  std::function<void(std::span<const Value> records)> on_batch;  // in place of `output`
  std::function<void(std::string_view file, const RejectedRecord&)> on_reject;
  std::function<void(const JobProgress&)> on_progress;
  std::function<void(const std::string& message)> on_warning;
  std::function<void(const std::string& message)> on_note;  // what was decided for the user, and hints
};

// The options as a command line spells them, for front ends.
struct JobFlag {
  enum class Group : uint8_t { kGrammar, kInput, kRecords, kOutput };

  Group group;
  std::string_view name;   // "--block-size"
  std::string_view value;  // what help calls its value; empty for a switch
  std::string_view help;
  std::vector<std::string> choices;
};
const std::vector<JobFlag>& job_flags();

// Sets one option from its text, or adds to it where it is a list. Throws Error for an unknown flag or a bad value.
void set_job_flag(JobOptions& options, std::string_view name, const std::string& value = {});

// A flag's whole number, which may end in K, M, G or T. Throws an Error that names the flag.
uint64_t flag_number(std::string_view name, const std::string& text, uint64_t least = 0, uint64_t most = UINT64_MAX);

// How many processors this process may use, by its affinity and its cgroup's quota.
unsigned usable_threads();

}  // namespace shiftwork
