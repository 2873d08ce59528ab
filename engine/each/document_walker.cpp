#include "engine/each/document_walker.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "engine/base/phase_timer.h"
#include "engine/each/advice.h"
#include "engine/tables/archive.h"

namespace shiftwork {
namespace {

// Guessing and handing over take time in proportion to the depth, so below this they are done only where they must.
constexpr size_t kDeepestGuess = 1024;

Scanner* scanner_for(const BlockContext& context, Kernel kernel, KeptScanner& kept) {
  const std::shared_ptr<const ScanTable>& table = context.input.tables->scan;
  if (!table) return nullptr;
  if (kept.table != table) kept.scanner.emplace(*table, kernel, context.options.memory);
  kept.table = table;
  return &*kept.scanner;
}

}  // namespace

DocumentWalker::DocumentWalker(const BlockContext& context, KeptScanner& kept, const InnerRecords& inner)
    : context_(context),
      inner_(inner),
      block_(context_),
      table_(*block_.tables().brackets),
      kernel_(block_.tables().scan ? resolve_kernel(context.options.kernel) : Kernel::kReference),
      feed_(block_, scanner_for(context, kernel_, kept), kernel_ != Kernel::kReference,
            [this] { return std::min(oldest_needed(), record_ && !record_->reject ? record_->begin : kUnlimited); }),
      max_depth_(std::min(context.options.max_depth, kUnlimited / 4)),
      deepest_(2 * std::max(max_depth_, RunOptions{}.max_depth)) {}

void DocumentWalker::parse(const BlockTask& task, BlockResult& result) {
  PhaseTimer timer(context_.phases.parse);
  block_.begin(task, result);
  result_ = &result;
  record_.reset();
  shallowest_ = SIZE_MAX;
  try {
    result.start_enclosing = task.enclosing;
    if (task.known_start) feed_.read_block(*task.known_start);
    uint64_t start = task.known_start ? *task.known_start : guess_start(result.start_enclosing);
    Handover handover = read_handover(result.start_enclosing);
    block_.start_at(start);
    state_ = handover.state;
    stack_ = std::move(handover.stack);
    restore(handover.levels);
    Lexeme token{handover.symbol, start, start + handover.length};
    if (token.symbol != kNone) feed_.continue_after(token);
    block_.finish_at(walk(token.symbol != kNone ? token : feed_.next(state_), handover.events_done));
    for (Reject& reject : result.rejects) add_remedy(block_.tables(), reject);
    if (task.known_start && result.next != kUnlimited)
      inner_.latest.set(result.next_enclosing, !task.enclosing.empty());
  } catch (const OpenBlock::NeedsOrder&) {
    result.needs_order = true;
  }
}

DocumentWalker::Handover DocumentWalker::read_handover(const std::string& enclosing) const {
  Handover handover{.state = table_.start()};
  if (!enclosing.empty()) ArchiveReader{enclosing}(handover);
  return handover;
}

// Of the states that take the first token alike, the first stands for all, or a guess would have to tell them apart.
std::string DocumentWalker::write_handover(Handover handover) const {
  if (handover.symbol != kNone) {
    uint64_t step = table_.cells[handover.state + handover.symbol];
    for (handover.state = 0; table_.cells[handover.state + handover.symbol] != step;) handover.state += table_.width();
  }
  ArchiveWriter writer;
  writer(handover);
  return writer.take();
}

uint64_t DocumentWalker::hand_over(const Lexeme& token, uint32_t state, uint32_t events_done, std::string levels) {
  result_->next_enclosing =
      write_handover({token.symbol, token.end - token.begin, state, events_done, stack_, std::move(levels)});
  return token.begin;
}

uint64_t DocumentWalker::guess_start(std::string& enclosing) {
  // Each miss doubles the stretch that is searched, until it holds more than one of the outermost repeated values.
  constexpr uint64_t kShortestSearch = 2 << 10;
  constexpr uint32_t kMostDoublings = 12, kMostTries = 32;
  LatestEnclosure::Known known = inner_.latest.get();
  Handover handover = read_handover(known.enclosing);
  if (handover.stack.size() > kDeepestGuess) throw OpenBlock::NeedsOrder{};
  std::span<const Lexeme> tokens =
      feed_.guess_tokens((kShortestSearch << std::min(known.misses, kMostDoublings)) + feed_.overhang());
  int64_t depth = 0, least = INT64_MAX;
  size_t best = SIZE_MAX;
  for (size_t i = 0, tries = 0; i < tokens.size(); depth += table_.nesting[tokens[i++].symbol]) {
    BracketStep step = table_.step(handover.state, tokens[i].symbol);
    if (depth >= least || step.next == 0 || !may_start_block(tokens[i].symbol, step, handover.events_done)) continue;
    if (!fits(tokens.subspan(i), handover)) {
      if (++tries > kMostTries + tokens.size() / 4) break;
      continue;
    }
    least = depth;
    best = i;
  }
  if (best == SIZE_MAX || tokens[best].begin >= block_.task().end) throw OpenBlock::NeedsOrder{};
  handover.symbol = tokens[best].symbol;
  handover.length = tokens[best].end - tokens[best].begin;
  enclosing = write_handover(std::move(handover));
  return tokens[best].begin;
}

// Whether the first few tokens can follow the handover.
bool DocumentWalker::fits(std::span<const Lexeme> tokens, const Handover& handover) const {
  constexpr size_t kTried = 8;
  uint32_t state = handover.state, opened[kTried];
  size_t depth = 0, outer = handover.stack.size();
  for (const Lexeme& token : tokens.first(std::min(tokens.size(), kTried))) {
    if (depth + outer == 0 && table_.takes(state, kEndToken) && !table_.takes(state, token.symbol))
      state = table_.start();
    BracketStep step = table_.step(state, token.symbol);
    if (step.next == 0) return false;
    state = step.next;
    if (table_.nesting[token.symbol] > 0) opened[depth++] = step.saved;
    if (table_.nesting[token.symbol] < 0)
      state = depth != 0 ? opened[--depth] : outer != 0 ? handover.stack[--outer] : 0;
  }
  return true;
}

// Where there are shards, a record must go to the block that it starts in. Otherwise any block will do.
bool DocumentWalker::stops_before(uint64_t offset, size_t depth, bool is_record) {
  const BlockTask& task = block_.task();
  if (!block_.within_budget()) return true;
  if (offset < task.end) {
    if (offset >= task.begin + (task.end - task.begin) / 2) shallowest_ = std::min(shallowest_, depth);
    return false;
  }
  if (is_record && context_.options.shard_count > 1) return true;
  bool is_due = depth <= shallowest_ || offset - task.end > context_.options.block_size;
  return is_due && (is_record || stack_.size() <= kDeepestGuess);
}

Fault DocumentWalker::too_deep() const {
  return {0, fmt::format("nested too deeply: the brackets pass --max-depth {}", context_.options.max_depth)};
}

void DocumentWalker::reject_for_limits(uint64_t end) {
  if (end - record_->begin <= block_.max_record_size()) return reject_record(too_deep());
  block_.reject_oversize(record_->begin);
  record_->reject = result_->rejects.size() - 1;
}

void DocumentWalker::reject_record(Fault fault) {
  if (record_->reject) return;
  block_.read_to(record_->begin + kLongestRejectText);
  block_.reject(record_->begin, block_.window().end(), std::move(fault));
  record_->reject = result_->rejects.size() - 1;
}

void DocumentWalker::end_record(uint64_t end, const Shape* shape, const Record& text) {
  RecordQueue& queue = block_.queue();
  if (shape != nullptr && !queue.add(*shape, text.text, text.positions, block_.source_line(record_->begin))) {
    // The text may be a copy, where the fault has no place of its own.
    const char* begin = block_.window().at(record_->begin);
    auto at = reinterpret_cast<uintptr_t>(text.text + queue.fault().position) - reinterpret_cast<uintptr_t>(begin);
    reject_record({at < end - record_->begin ? at : 0, queue.fault().message});
  }
  if (record_->reject) {
    end_reject(*record_->reject, end);
  } else {
    feed_.note_record_length(end - record_->begin);
    result_->fast_path_records += feed_.follows_scan() && feed_.slow_tokens() <= record_->slow_tokens + 2;
  }
  record_.reset();
}

size_t DocumentWalker::reject_rest(uint64_t offset, Fault fault) {
  if (!record_) begin_record(offset);
  if (record_->reject) {
    result_->rejects[*record_->reject].message += "; a syntax error follows, " + fault.message;
  } else {
    fault.at = offset - record_->begin;
    reject_record(std::move(fault));
  }
  return *std::exchange(record_, std::nullopt)->reject;
}

void DocumentWalker::end_reject(size_t number, uint64_t end) {
  Reject& reject = result_->rejects[number];
  reject.record_length = end - reject.record_offset;
  reject.text.resize(std::min<uint64_t>(reject.text.size(), reject.record_length));
}

}  // namespace shiftwork
