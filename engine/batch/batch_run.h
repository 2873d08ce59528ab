// The state that the workers of one run share. It starts no threads itself.
#pragma once

#include <atomic>
#include <exception>
#include <memory>
#include <vector>

#include "engine/batch/block_plan.h"
#include "engine/batch/ticket_ring.h"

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
  struct alignas(64) Worker {
    BlockPlan::Position position;
    Phases phases;
    std::unique_ptr<RecordEncoder> encoder;
    KeptScanner scanner;
    std::unique_ptr<BlockParser> parser;
    size_t parser_input = SIZE_MAX;
  };
  struct Slot {
    Block block;
    BlockResult result;
    std::exception_ptr failure;
    uint64_t chained_line = 0;
  };
  // How far the committed blocks reach in the current input.
  struct Cursor {
    std::optional<uint64_t> offset;
    uint64_t line = 1, column = 0;
    uint64_t lines_before_shard = 0;
  };

  void run_worker(Worker& worker);
  void parse(Worker& worker, Slot& slot);
  void parse_ahead(Worker& worker, Slot& slot, uint64_t ticket);
  void guess_first_line(Worker& worker, Slot& slot, uint64_t ticket);
  void put_in_order(BlockTask& task) const;
  void commit(Worker& worker, Slot& slot);
  bool stands(const Slot& slot) const;
  void take_result(Slot& slot);
  void leave_block(const Block& block);
  void stop(std::exception_ptr failure = nullptr);

  RecordWriter& writer_;
  const RunOptions& options_;
  BlockPlan plan_;
  TicketRing ring_;
  std::vector<Slot> slots_;
  std::vector<Worker> workers_;

  // Only the committing worker touches these.
  Cursor cursor_;
  Stats stats_;

  // For source fields: each block adds its lines to the chain in turn, and commits correct wrong guesses.
  std::atomic<uint64_t> chain_turn_ = 0, chain_correction_ = 0;
  uint64_t chain_line_ = 0;

  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
};

}  // namespace shiftwork
