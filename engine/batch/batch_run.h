// The state that the workers of one run share. It starts no threads itself.
//
// A block is parsed ahead of its turn, on guesses: where its first record starts, which line that is, and that no
// limit ends the run inside it. Commits come in order, so they know the truth, and a block that guessed wrong is
// parsed again there. That is why no result depends on threads or on the size of blocks.
#pragma once

#include <atomic>
#include <deque>
#include <exception>
#include <vector>

#include "engine/batch/block_worker.h"
#include "engine/batch/cursor.h"
#include "engine/batch/ledger.h"
#include "engine/batch/line_chain.h"

namespace shiftwork {

class BatchRun {
 public:
  BatchRun(size_t input_count, const InputOpener& open, RecordWriter& writer, const RunOptions& options,
           unsigned worker_count);

  // Whether there is more than one block, so that other threads are worth starting.
  bool has_work_to_share();
  // Each worker calls this once with its own number. Any one of them alone would finish the run.
  void work(unsigned number) noexcept;
  // After all workers returned. Throws what stopped the run, if anything did.
  Stats conclude();

 private:
  struct Slot {
    Block block;
    BlockResult result;
    std::exception_ptr failure;
    LineChain::Link first_line;
  };

  void run_worker(BlockWorker& worker);
  void parse_ahead(BlockWorker& worker, Slot& slot, uint64_t ticket);
  void guess_first_line(BlockWorker& worker, Slot& slot, uint64_t ticket);
  void put_in_order(BlockTask& task) const;
  bool guessed_right(const Slot& slot) const;
  void commit(BlockWorker& worker, Slot& slot);
  void settle(BlockWorker& worker, Slot& slot);
  void take_result(Slot& slot);
  void leave_block(const Block& block);
  void stop(std::exception_ptr failure = nullptr);

  RecordWriter& writer_;
  const RunOptions& options_;
  BlockPlan plan_;
  TicketRing ring_;
  std::vector<Slot> slots_;
  std::deque<BlockWorker> workers_;
  LineChain lines_;

  // Only the committing worker touches these.
  Cursor cursor_;
  Ledger ledger_;

  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
};

}  // namespace shiftwork
