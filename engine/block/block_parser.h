// The work on one block. A block owns the records that start in it.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/block/options.h"
#include "engine/input/input.h"
#include "engine/scan/scanner.h"
#include "engine/value/record_writer.h"

namespace shiftwork {

struct BlockTask {
  uint64_t begin = 0, end = 0;  // offsets in the source
  // Where the previous block stopped. Without it the parser guesses, and a block that guessed wrong is parsed again.
  std::optional<uint64_t> known_start;
  bool in_order = false;  // this parse is final, so it may release bytes of the source
  bool discard = false;   // only where the block starts and stops is wanted, and no output
  // The number of the line where the block's records start. Set only for RunOptions::with_source.
  uint64_t first_line = 0;
  // Stop once this many records were accepted, or this many rejected.
  uint64_t accept_budget = kUnlimited, reject_budget = kUnlimited;
  std::string enclosing;  // with `known_start`: the previous block's `next_enclosing`
};

struct BlockResult {
  uint64_t start = 0;        // where the parser began, or kUnlimited if no record starts in the block
  uint64_t next = 0;         // where the next block must begin
  uint64_t lines = 0;        // line ends between the two; for .tok input, sentences
  uint64_t next_column = 0;  // bytes between the last of them, or else `start`, and `next`
  bool needs_order = false;  // it gave up, and must be given a known start
  uint64_t accepted = 0, fast_path_records = 0, tokens = 0;
  uint64_t filtered = 0;  // parsed well but not chosen. They count neither as `accepted` nor against its budget
  uint64_t cached_shapes = 0;
  SlowReasons slow_reasons, lexed_twice;
  std::vector<Reject> rejects;  // without `file`; lines and columns count as if the input began at `start`
  std::unique_ptr<EncodedBlock> output;
  Doubts doubts;
  // Where records lie inside a document: what encloses `start` and `next`, in a form that only the parser reads.
  std::string start_enclosing, next_enclosing;

  // Keeps the memory.
  void clear() {
    rejects.clear();
    output->clear();
    output->saw_invalid_utf8 = false;
    *this = {.rejects = std::move(rejects), .output = std::move(output)};
  }
};

class SingleRecords;

// A worker keeps its scanner from one input to the next, since making one costs more than parsing a small file.
struct KeptScanner {
  std::shared_ptr<SingleRecords> single_records;
  std::shared_ptr<const ScanTable> table;
  std::optional<Scanner> scanner;
};

// What a worker's parser for one input works with. All of it outlives the parser.
struct BlockContext {
  const Input& input;
  const RecordType& type;
  const RunOptions& options;
  RecordNeeds needs;
  RecordEncoder& encoder;
  Phases& phases;
};

class BlockParser {
 public:
  virtual ~BlockParser() = default;
  // `result` arrives cleared.
  virtual void parse(const BlockTask& task, BlockResult& result) = 0;
  // The kernel in use, for the stats.
  virtual Kernel kernel() const = 0;
};

}  // namespace shiftwork
