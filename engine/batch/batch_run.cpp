#include "engine/batch/batch_run.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "engine/base/invariant.h"
#include "engine/base/kernels.h"
#include "engine/base/phase_timer.h"
#include "engine/frame/framer.h"
#include "engine/packed/packed_tables.h"
#include "shiftwork/error.h"

namespace shiftwork {

BatchRun::BatchRun(size_t input_count, const InputOpener& open, RecordWriter& writer, const RunOptions& options,
                   unsigned worker_count)
    : writer_(writer),
      options_(options),
      plan_(input_count, open, writer, options),
      ring_(worker_count == 1 ? 1 : 2 * worker_count + 2),
      slots_(ring_.size()),
      ledger_(options) {
  while (workers_.size() < worker_count) workers_.emplace_back(writer, options);
  ledger_.stats.threads = worker_count;
  ledger_.stats.kernel = kernel_name(resolve_kernel(options.kernel));
}

bool BatchRun::has_work_to_share() {
  PhaseTimer timer(workers_[0].phases.read);
  BlockPlan::Position position;
  std::optional<Block> first = plan_.block(0, position);
  return first && (!first->last || plan_.input_count() > 1);
}

void BatchRun::work(unsigned number) noexcept {
  try {
    run_worker(workers_[number]);
  } catch (...) {
    stop(std::current_exception());
  }
}

void BatchRun::run_worker(BlockWorker& worker) {
  PhaseTimer waiting(worker.phases.wait);
  while (std::optional<uint64_t> ticket = ring_.claim()) {
    std::optional<Block> block;
    {
      PhaseTimer timer(worker.phases.read);
      block = plan_.block(*ticket, worker.position);
    }
    if (!block) return;
    Slot& slot = slots_[*ticket % slots_.size()];
    slot.block = *block;
    parse_ahead(worker, slot, *ticket);

    PhaseTimer timer(worker.phases.write);
    ring_.finish(*ticket, [&](uint64_t due) { commit(worker, slots_[due % slots_.size()]); });
    writer_.work();
  }
}

// A failure here may lie beyond where the run stops, so it waits for the block's turn.
void BatchRun::parse_ahead(BlockWorker& worker, Slot& slot, uint64_t ticket) {
  const OpenInput& open = plan_.input(slot.block.input);
  BlockTask& task = slot.block.task;
  slot.failure = open.failure;
  task.reject_budget = Ledger::kMaxHeldRejects;
  if (ticket == 0 && task.known_start) put_in_order(task);
  if (options_.with_source) guess_first_line(worker, slot, ticket);
  try {
    if (!slot.failure && task.begin < task.end) worker.parse(open, task, slot.result);
  } catch (...) {
    slot.failure = std::current_exception();
  }
}

// Parses the block once only to count its lines.
void BatchRun::guess_first_line(BlockWorker& worker, Slot& slot, uint64_t ticket) {
  const OpenInput& open = plan_.input(slot.block.input);
  BlockTask& task = slot.block.task;
  uint64_t lines = 0;
  if (!slot.failure && task.begin < task.end && !slot.block.last) {
    BlockTask counting{task.begin, task.end, task.known_start};
    counting.discard = true;
    counting.reject_budget = Ledger::kMaxHeldRejects;
    worker.parse(open, counting, slot.result);
    lines = slot.result.lines;
  }
  slot.first_line =
      lines_.add(ring_, ticket, slot.block.first ? std::optional(open.input.first_line) : std::nullopt, lines);
  task.first_line = slot.first_line.guessed;
}

void BatchRun::put_in_order(BlockTask& task) const {
  task.in_order = true;
  if (!task.discard) ledger_.grant(task);
}

bool BatchRun::guessed_right(const Slot& slot) const {
  const BlockTask& task = slot.block.task;
  if (task.in_order) return true;
  if (slot.result.needs_order || slot.result.start != cursor_.offset()) return false;
  if (slot.result.start_enclosing != cursor_.enclosing()) return false;
  return task.discard || ((!options_.with_source || task.first_line == cursor_.line()) && ledger_.affords(slot.result));
}

void BatchRun::commit(BlockWorker& worker, Slot& slot) {
  auto began = std::chrono::steady_clock::now();
  const BlockTask& task = slot.block.task;
  const OpenInput& open = plan_.input(slot.block.input);
  if (open.failure) std::rethrow_exception(open.failure);
  cursor_.enter(open, slot.block);
  lines_.correct(slot.first_line, cursor_.line());
  bool owns_head = slot.block.first && open.begin == open.input.first_offset && open.begin != open.end;
  if (owns_head) ledger_.stats.bytes += open.begin;
  // A long record may have taken all of this block.
  if (task.begin < task.end && cursor_.is_before(task.end)) settle(worker, slot);
  leave_block(slot.block);
  ledger_.stats.serial_seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

// Takes the block as it was parsed if its guesses hold, and parses in order whatever is left of it.
void BatchRun::settle(BlockWorker& worker, Slot& slot) {
  if (slot.failure) std::rethrow_exception(slot.failure);
  BlockTask& task = slot.block.task;
  cursor_.trust_if_lost(slot.result);
  for (bool parsed = guessed_right(slot); cursor_.offset() && cursor_.is_before(task.end) && !ring_.stopped();
       parsed = false) {
    if (!parsed) {
      task.known_start = cursor_.offset();
      task.enclosing = cursor_.enclosing();
      task.first_line = cursor_.line();
      put_in_order(task);
      worker.parse(plan_.input(slot.block.input), task, slot.result);
    }
    take_result(slot);
    if (slot.result.rejects.size() < task.reject_budget) break;
  }
  if (const BlockParser* parser = worker.parser()) ledger_.stats.kernel = kernel_name(parser->kernel());
}

void BatchRun::take_result(Slot& slot) {
  BlockResult& result = slot.result;
  SHIFTWORK_ASSERT(!result.needs_order);
  if (!slot.block.task.discard) {
    const Input& input = plan_.input(slot.block.input).input;
    for (Reject& reject : result.rejects) {
      reject.file = input.name;
      cursor_.locate(reject);
    }
    // The writer may take the block's buffers, and its flags with them.
    ledger_.stats.saw_invalid_utf8 |= result.output->saw_invalid_utf8;
    writer_.commit(*result.output);
    ledger_.add(input, result);
    if (ledger_.is_spent()) stop();
  }
  cursor_.pass(result);
}

void BatchRun::leave_block(const Block& block) {
  const OpenInput& open = plan_.input(block.input);
  Source& source = *open.input.source;
  Stats& stats = ledger_.stats;
  stats.table_encoding = open.input.tables->packed->encoding();
  if (open.input.kind != InputKind::kText && !stats.tokens) stats.tokens = 0;
  if (options_.on_progress) {
    options_.on_progress({block.input, source.stored_offset(block.task.end), stats.accepted, stats.rejected});
  }
  if (ring_.stopped()) return;
  if (block.last && open.begin != open.end) {
    if (auto damage = source.damage()) throw Error(Error::Kind::kDamaged, open.input.name + ": " + *damage);
  }
  if (!options_.keep_input) {
    block.last ? source.close() : source.release(block.task.end - std::min(block.task.end, kLookback));
  }
  stats.cancelled = options_.cancel != nullptr && options_.cancel->load();
  if (stats.cancelled) stop();
}

void BatchRun::stop(std::exception_ptr failure) {
  if (failure && !failed_.exchange(true)) failure_ = std::move(failure);
  ring_.stop();
  if (!options_.keep_input) plan_.close_all();
}

Stats BatchRun::conclude() {
  if (failure_) std::rethrow_exception(failure_);
  for (const BlockWorker& worker : workers_) ledger_.stats.phases += worker.phases;
  return ledger_.stats;
}

}  // namespace shiftwork
