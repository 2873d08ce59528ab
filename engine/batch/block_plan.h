// Cuts the inputs of a run into blocks, and numbers those one after another.
#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <mutex>
#include <optional>
#include <vector>

#include "engine/batch/batch.h"
#include "engine/batch/sections.h"
#include "engine/block/block_parser.h"

namespace shiftwork {

// An input, opened by whichever worker reaches it first.
struct OpenInput {
  Input input;
  RecordType type;
  RecordNeeds needs;
  std::unique_ptr<Sections> sections;  // under %header
  std::vector<std::string> paths;      // what `needs` points to, where steps read fields of their own
  std::exception_ptr failure;          // raised when its turn comes
  // Records that start in [begin, end) are this shard's. Those from `scan_from` on are parsed, to find the first.
  uint64_t scan_from = 0, begin = 0, end = kUnlimited;

  std::once_flag opening;
  std::atomic<bool> opened = false;
};

struct Block {
  size_t input = 0;
  BlockTask task;                    // empty where begin == end
  bool first = false, last = false;  // of its input
};

class BlockPlan {
 public:
  // A worker's place in the plan. Its tickets only grow.
  struct Position {
    size_t input = 0;
    uint64_t first_ticket = 0;
  };

  BlockPlan(size_t input_count, const InputOpener& open, const RecordWriter& writer, const RunOptions& options);

  // Nothing past the last block. Waits for a stream until it knows.
  std::optional<Block> block(uint64_t ticket, Position& position);
  OpenInput& input(size_t index) { return inputs_[index]; }
  size_t input_count() const { return inputs_.size(); }
  // Wakes whoever waits for a stream, and closes what is opened later.
  void close_all();

 private:
  OpenInput& opened(size_t index);
  void choose_needs(OpenInput& open) const;
  void choose_share(OpenInput& open, size_t index) const;

  const InputOpener& open_;
  const RecordWriter& writer_;
  const RunOptions& options_;
  std::vector<OpenInput> inputs_;
  std::vector<uint64_t> stored_starts_;  // of each input and the end, were they one file
  std::atomic<bool> closed_ = false;
};

}  // namespace shiftwork
