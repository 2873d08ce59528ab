#include "engine/batch/block_plan.h"

#include <algorithm>

#include "engine/block/record_step.h"
#include "engine/value/record_type.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

uint64_t scaled(uint64_t value, uint64_t numerator, uint64_t denominator) {
  __extension__ using Wide = unsigned __int128;
  return static_cast<uint64_t>(Wide{value} * numerator / denominator);
}

uint64_t blocks_in(uint64_t bytes, uint64_t block_size) { return (bytes + block_size - 1) / block_size; }

}  // namespace

BlockPlan::BlockPlan(size_t input_count, const InputOpener& open, const RecordWriter& writer, const RunOptions& options)
    : open_(open), writer_(writer), options_(options), inputs_(input_count), stored_starts_{0} {
  constexpr uint64_t kLargestBlock = uint64_t{1} << 30;
  if (options.block_size < 64 || options.block_size > kLargestBlock) {
    throw Error(Error::Kind::kUsage, "the block size must be between 64 bytes and 1 GiB");
  }
  if (options.shard >= options.shard_count || (options.shard_count > 1 && options.stored_sizes.size() != input_count)) {
    throw Error(Error::Kind::kUsage, "a shard needs a number below the shard count, and the size of every input");
  }
  for (uint64_t size : options.stored_sizes) stored_starts_.push_back(stored_starts_.back() + size);
}

OpenInput& BlockPlan::opened(size_t index) {
  OpenInput& open = inputs_[index];
  std::call_once(open.opening, [&] {
    try {
      open.input = open_(index);
      open.type = make_record_type(open.input, options_.time, options_.with_source);
      choose_needs(open);
      if (open.input.kind == InputKind::kText && open.input.tables->framing.lines.header) {
        open.sections = std::make_unique<Sections>(open.input, options_);
      }
      open.scan_from = open.begin = open.input.first_offset;
      if (options_.shard_count > 1) choose_share(open, index);
      open.opened = true;
      if (closed_) open.input.source->close();
    } catch (...) {
      open.failure = std::current_exception();
    }
  });
  return open;
}

void BlockPlan::choose_needs(OpenInput& open) const {
  std::vector<const RecordStep*> steps = steps_of(options_);
  for (const RecordStep* step : steps) step->extend(open.type, options_.time);
  RecordNeeds& needs = open.needs = writer_.needs(open.type);
  if (steps.empty()) return;
  // A writer that copies text needs none of the nodes, unless a step changes the record.
  bool copies = needs.runs && !needs.nodes && options_.rewrites.empty();
  bool writes_all = needs.any() && needs.only_paths.empty() && !copies;
  needs.nodes = true;
  if (std::ranges::any_of(steps, &RecordStep::reads_all)) needs.only_paths = {};
  if (writes_all || std::ranges::any_of(steps, &RecordStep::reads_all)) return;
  open.paths.assign(needs.only_paths.begin(), needs.only_paths.end());
  for (const RecordStep* step : steps) std::ranges::copy(step->paths(), std::back_inserter(open.paths));
  needs.only_paths = open.paths;
}

// Shards divide the stored bytes of all inputs. What cannot be divided goes to the shard of its first byte.
void BlockPlan::choose_share(OpenInput& open, size_t index) const {
  const Input& input = open.input;
  uint64_t total = stored_starts_.back(), start = stored_starts_[index], size = options_.stored_sizes[index];
  uint64_t from = scaled(total, options_.shard, options_.shard_count);
  uint64_t to =
      options_.shard + 1 == options_.shard_count ? kUnlimited : scaled(total, options_.shard + 1, options_.shard_count);
  RecordKind kind = input.kind == InputKind::kText ? input.tables->framing.kind : RecordKind::kLine;
  if (!input.source->seekable() || kind == RecordKind::kFile || size == 0) {
    if (start < from || start >= to) open.end = open.begin;
    return;
  }
  auto own_offset = [&](uint64_t stored) {
    if (stored >= start + size) return kUnlimited;
    uint64_t offset = stored - std::min(stored, start);
    if (input.kind == InputKind::kTokens) offset = scaled(offset, input.source->length_up_to(kUnlimited), size);
    return std::max(offset, input.first_offset);
  };
  if (own_offset(from) >= own_offset(to)) {
    open.end = open.begin;
    return;
  }
  open.begin = own_offset(from);
  open.end = own_offset(to);
  bool starts_are_local =
      kind == RecordKind::kLine || (kind == RecordKind::kStarting && input.tables->framing.line_count == 0);
  if (starts_are_local && !options_.with_source) open.scan_from = open.begin;
}

std::optional<Block> BlockPlan::block(uint64_t ticket, Position& position) {
  const uint64_t size = options_.block_size;
  for (; position.input < inputs_.size(); ++position.input) {
    const OpenInput& open = opened(position.input);
    uint64_t index = ticket - position.first_ticket;
    if (open.failure || open.begin == open.end) {
      if (index == 0) return Block{position.input, {}, true, true};
      if (open.failure) break;
      ++position.first_ticket;
      continue;
    }

    Block block{position.input, {}, index == 0};
    BlockTask& task = block.task;
    uint64_t discarded = blocks_in(open.begin - open.scan_from, size);
    task.discard = index < discarded;
    task.begin = task.discard ? open.scan_from + index * size : open.begin + (index - discarded) * size;
    task.end = std::min(task.begin + size, task.discard ? open.begin : open.end);
    if (block.first && task.begin == open.input.first_offset) task.known_start = task.begin;

    // The end of the input counts as a place of its own, where an unfinished list or an empty file is a record.
    uint64_t length = open.input.source->length_up_to(task.end);
    uint64_t end = std::min(open.end, std::max(length, open.begin) + 1);
    if (task.begin < end) {
      block.last = end <= task.end;
      task.end = std::max(task.begin, std::min(task.end, open.input.kind == InputKind::kText ? end : length));
      return block;
    }
    position.first_ticket += discarded + blocks_in(end - open.begin, size);
  }
  return std::nullopt;
}

void BlockPlan::close_all() {
  closed_ = true;
  for (OpenInput& open : inputs_) {
    if (open.opened) open.input.source->close();
  }
}

}  // namespace shiftwork
