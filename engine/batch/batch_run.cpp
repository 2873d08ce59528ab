#include "engine/batch/batch_run.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "engine/base/kernels.h"
#include "engine/base/phase_timer.h"
#include "engine/frame/framer.h"
#include "engine/packed/packed_tables.h"
#include "engine/parse/text_parser.h"
#include "engine/tokens/token_parser.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

// A block with more rejects than this is committed in parts, which bounds its memory.
constexpr uint64_t kMaxHeldRejects = 8192;

void clear(BlockResult& result) {
  result.rejects.clear();
  result.output->clear();
  result.output->saw_invalid_utf8 = false;
  result = {.rejects = std::move(result.rejects), .output = std::move(result.output)};
}

}  // namespace

BatchRun::BatchRun(size_t input_count, const InputOpener& open, RecordWriter& writer, const RunOptions& options,
                   unsigned worker_count)
    : writer_(writer),
      options_(options),
      plan_(input_count, open, writer, options),
      ring_(worker_count == 1 ? 1 : 2 * worker_count + 2),
      slots_(ring_.size()),
      workers_(worker_count) {
  stats_.threads = worker_count;
  stats_.kernel = kernel_name(resolve_kernel(options.kernel));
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

void BatchRun::run_worker(Worker& worker) {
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

void BatchRun::parse(Worker& worker, Slot& slot) {
  if (!slot.result.output) slot.result.output = writer_.make_block();
  clear(slot.result);
  if (worker.parser_input != slot.block.input) {
    PhaseTimer timer(worker.phases.load);
    const OpenInput& open = plan_.input(slot.block.input);
    if (!worker.encoder) worker.encoder = writer_.make_encoder();
    worker.parser.reset();
    worker.parser_input = SIZE_MAX;
    BlockContext context{open.input, open.type, options_, open.needs, *worker.encoder, worker.phases};
    worker.parser =
        open.input.kind == InputKind::kText ? make_text_parser(context, worker.scanner) : make_token_parser(context);
    worker.parser_input = slot.block.input;
  }
  try {
    worker.parser->parse(slot.block.task, slot.result);
  } catch (const Source::Released&) {
    if (slot.block.task.in_order) throw Error(Error::Kind::kIo, "a stream was read out of order");
    slot.result.needs_order = true;
  }
}

// A failure here may lie beyond where the run stops, so it waits for the block's turn.
void BatchRun::parse_ahead(Worker& worker, Slot& slot, uint64_t ticket) {
  BlockTask& task = slot.block.task;
  slot.failure = plan_.input(slot.block.input).failure;
  task.reject_budget = kMaxHeldRejects;
  if (ticket == 0 && task.known_start) put_in_order(task);
  if (options_.with_source) guess_first_line(worker, slot, ticket);
  try {
    if (!slot.failure && task.begin < task.end) parse(worker, slot);
  } catch (...) {
    slot.failure = std::current_exception();
  }
}

// Parses the block once only to count its lines.
void BatchRun::guess_first_line(Worker& worker, Slot& slot, uint64_t ticket) {
  BlockTask& task = slot.block.task;
  uint64_t lines = 0;
  if (!slot.failure && task.begin < task.end && !slot.block.last) {
    BlockTask wanted = std::exchange(task, {task.begin, task.end, task.known_start, false, true});
    task.reject_budget = kMaxHeldRejects;
    parse(worker, slot);
    lines = slot.result.lines;
    task = wanted;
  }
  if (!ring_.wait_until([&] { return chain_turn_.load() == ticket; })) return;
  if (slot.block.first) chain_line_ = plan_.input(slot.block.input).input.first_line;
  slot.chained_line = chain_line_;
  task.first_line = chain_line_ + (slot.block.first ? 0 : chain_correction_.load());
  chain_line_ += lines;
  chain_turn_.store(ticket + 1);
  ring_.announce();
}

void BatchRun::put_in_order(BlockTask& task) const {
  task.in_order = true;
  if (task.discard) return;
  task.accept_budget = options_.limit - stats_.accepted;
  task.reject_budget = std::min(options_.max_rejects - stats_.rejected, kMaxHeldRejects - 1) + 1;
}

// Whether a block that was parsed ahead of its turn came out as it would have in order.
bool BatchRun::stands(const Slot& slot) const {
  const BlockTask& task = slot.block.task;
  const BlockResult& result = slot.result;
  if (task.in_order) return true;
  return !result.needs_order && result.start == cursor_.offset &&
         (task.discard || ((!options_.with_source || task.first_line == cursor_.line) &&
                           result.accepted < options_.limit - stats_.accepted &&
                           result.rejects.size() <= options_.max_rejects - stats_.rejected));
}

void BatchRun::commit(Worker& worker, Slot& slot) {
  auto began = std::chrono::steady_clock::now();
  BlockTask& task = slot.block.task;
  const OpenInput& open = plan_.input(slot.block.input);
  if (open.failure) std::rethrow_exception(open.failure);
  if (slot.block.first) {
    bool at_head = open.scan_from == open.input.first_offset;
    cursor_ = {task.known_start, at_head ? open.input.first_line : 1};
    if (open.begin == open.input.first_offset && open.begin != open.end) stats_.bytes += open.begin;
  }
  if (task.begin == open.begin && open.scan_from != open.begin) cursor_.lines_before_shard = cursor_.line - 1;
  chain_correction_.store(cursor_.line - slot.chained_line);

  if (task.begin < task.end && cursor_.offset.value_or(0) < task.end) {
    if (slot.failure) std::rethrow_exception(slot.failure);
    // Nothing precedes the first block of a shard, so there the guess must be trusted.
    if (!cursor_.offset && slot.result.start != kUnlimited) cursor_.offset = slot.result.start;
    for (bool parsed = stands(slot); cursor_.offset && *cursor_.offset < task.end && !ring_.stopped(); parsed = false) {
      if (!parsed) {
        task.known_start = cursor_.offset;
        task.first_line = cursor_.line;
        put_in_order(task);
        parse(worker, slot);
      }
      take_result(slot);
      if (slot.result.rejects.size() < task.reject_budget) break;
    }
    if (worker.parser) stats_.kernel = kernel_name(worker.parser->kernel());
  }
  leave_block(slot.block);
  stats_.serial_seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

void BatchRun::take_result(Slot& slot) {
  BlockResult& result = slot.result;
  const Input& input = plan_.input(slot.block.input).input;
  if (!slot.block.task.discard) {
    stats_.accepted += result.accepted;
    stats_.written += result.accepted;
    stats_.cached_shapes += result.cached_shapes;
    for (const auto& [reason, count] : result.slow_reasons) stats_.slow_reasons[reason] += count;
    stats_.fast_path_records += result.fast_path_records;
    if (input.kind != InputKind::kText) stats_.tokens = stats_.tokens.value_or(0) + result.tokens;
    uint64_t end = result.next != kUnlimited ? result.next : input.source->length_up_to(kUnlimited);
    stats_.bytes += end - std::min(end, result.start);
    stats_.saw_invalid_utf8 |= result.output->saw_invalid_utf8;
    writer_.commit(*result.output);
    for (Reject& reject : result.rejects) {
      reject.file = input.name;
      if (reject.line == 1) reject.column += cursor_.column;
      reject.line += cursor_.line - 1 - cursor_.lines_before_shard;
      if (options_.on_reject) options_.on_reject(reject);
      stats_.too_many_rejects = ++stats_.rejected > options_.max_rejects;
      if (stats_.too_many_rejects) break;
    }
    if (stats_.too_many_rejects || stats_.accepted >= options_.limit) stop();
  }
  cursor_.offset = result.next;
  cursor_.line += result.lines;
  cursor_.column = result.next_column + (result.lines == 0 ? cursor_.column : 0);
}

void BatchRun::leave_block(const Block& block) {
  const OpenInput& open = plan_.input(block.input);
  Source& source = *open.input.source;
  stats_.table_encoding = open.input.tables->packed->encoding();
  if (open.input.kind != InputKind::kText && !stats_.tokens) stats_.tokens = 0;
  if (options_.on_progress) {
    options_.on_progress({block.input, source.stored_offset(block.task.end), stats_.accepted, stats_.rejected});
  }
  if (ring_.stopped()) return;
  if (block.last && open.begin != open.end) {
    if (auto damage = source.damage()) throw Error(Error::Kind::kDamaged, open.input.name + ": " + *damage);
  }
  if (!options_.keep_input) {
    block.last ? source.close() : source.release(block.task.end - std::min(block.task.end, kLookback));
  }
  stats_.cancelled = options_.cancel != nullptr && options_.cancel->load();
  if (stats_.cancelled) stop();
}

void BatchRun::stop(std::exception_ptr failure) {
  if (failure && !failed_.exchange(true)) failure_ = std::move(failure);
  ring_.stop();
  if (!options_.keep_input) plan_.close_all();
}

Stats BatchRun::conclude() {
  if (failure_) std::rethrow_exception(failure_);
  for (const Worker& worker : workers_) stats_.phases += worker.phases;
  return stats_;
}

}  // namespace shiftwork
