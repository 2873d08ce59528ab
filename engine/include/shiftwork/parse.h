// Parses a file, a buffer or tokens in parallel, and delivers the records in input order.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory_resource>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "shiftwork/tables.h"
#include "shiftwork/value.h"

namespace shiftwork {

// Valid until the call that delivered it returns.
struct RejectedRecord {
  uint64_t line, column;  // of the error, from 1; for tokens, `line` is the sentence's number
  uint64_t offset;        // of the error, in bytes from 0
  std::string_view message;
  std::span<const std::string> expected;  // the tokens that could have come next
  std::string_view text;                  // the record, or the start of a huge one
  uint64_t record_offset, record_length;
  std::optional<uint64_t> token_index;  // within the sentence, for tokens
};

struct ParseOptions {
  // The next two are each called in input order, one call at a time, but on any of the threads.
  // What a handler throws ends the run, and reaches the caller.
  std::function<void(std::span<const Value> records)> on_batch;  // without it, records are only checked
  std::function<void(const RejectedRecord&)> on_reject;
  std::function<void(const std::string& message)> on_warning;

  // Once it is true, the run ends after the block that is being delivered.
  const std::atomic<bool>* cancel = nullptr;
  // 0 runs in the caller's TBB arena, with all its threads.
  unsigned threads = 0;
  std::pmr::memory_resource* memory = std::pmr::get_default_resource();  // must be thread-safe

  // These mean what the flags of `shiftwork parse` mean, with the same defaults.
  std::string input_encoding = "utf-8";
  std::optional<std::string> timezone;
  std::optional<uint64_t> limit, max_rejects, max_record_size, max_depth, block_size;
};

struct ParseStats {
  enum class End : uint8_t { kFinished, kCancelled, kTooManyRejects };

  End end;
  uint64_t accepted, rejected, bytes, fast_path_records;
  unsigned threads;
  double wall_seconds;
};

// Each throws Error, after delivering the records that precede the fault. A bad record is no fault, but a reject.
// A file or buffer may be compressed, or be a .tok file. For tables without a lexer, text is lines of token names.
ParseStats parse_file(const Tables& tables, const std::string& path, const ParseOptions& options = {});
ParseStats parse_buffer(const Tables& tables, std::string_view bytes, const ParseOptions& options = {});
// Each sentence ends with kEndOfSentence.
ParseStats parse_tokens(const Tables& tables, std::span<const TokenId> sentences, const ParseOptions& options = {});

}  // namespace shiftwork
