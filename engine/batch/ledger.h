// The counts of the committed blocks, and what --limit and --max-rejects leave for the next.
#pragma once

#include "engine/batch/block_plan.h"

namespace shiftwork {

class Ledger {
 public:
  // A block with more rejects than this is committed in parts, which bounds its memory.
  static constexpr uint64_t kMaxHeldRejects = 8192;

  explicit Ledger(const RunOptions& options) : options_(options) {}

  // Makes the task stop at the very record at which the run would.
  void grant(BlockTask& task) const;
  // Whether a block that knew no budget stayed within it.
  bool affords(const BlockResult& result) const;
  bool is_spent() const { return stats.too_many_rejects || stats.written >= options_.limit; }

  // Rejects must have their places. Those within the budget are reported.
  void add(const Input& input, const BlockResult& result);

  Stats stats;

 private:
  const RunOptions& options_;
};

}  // namespace shiftwork
