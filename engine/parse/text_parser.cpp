// The way of a block of text, in parse(). The fast stages only propose records: one is taken if the records before it
// end where it starts, and whatever else lies in the block goes through the framer to the reference driver.
#include <optional>

#include "engine/base/kernels.h"
#include "engine/base/phase_timer.h"
#include "engine/block/block_parser.h"
#include "engine/each/advice.h"
#include "engine/frame/framer.h"
#include "engine/parse/fast_records.h"
#include "engine/parse/single_records.h"
#include "engine/parse/text_parser.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

std::unique_ptr<Framer> make_framer(OpenBlock& block) {
  switch (block.tables().framing.kind) {
    case RecordKind::kFile: return make_file_framer(block);
    case RecordKind::kStarting:
      return block.tables().framing.line_count != 0 ? make_counted_framer(block) : make_starting_framer(block);
    case RecordKind::kEnding: return make_ending_framer(block);
    case RecordKind::kRow: return make_row_framer(block);
    case RecordKind::kElements: return make_elements_framer(block);
    default: return make_line_framer(block);
  }
}

class TextParser final : public BlockParser {
 public:
  TextParser(const BlockContext& context, KeptScanner& kept)
      : context_(context),
        block_(context_),
        framer_(make_framer(block_)),
        kernel_(resolve_kernel(context.options.kernel)),
        single_(SingleRecords::of(context, kept.single_records)) {
    const TableSet& tables = block_.tables();
    // Even the reference kernel guesses where its blocks start, which no result depends on.
    if (tables.scan) {
      if (kept.table != tables.scan) kept.scanner.emplace(*tables.scan, kernel_, context.options.memory);
      kept.table = tables.scan;
      scanner_ = &*kept.scanner;
    }
    const bool mistakes_tokens = context.needs.derivation && tables.forecast && tables.forecast->scan_merges_twins;
    if (tables.scan && kernel_ != Kernel::kReference && !mistakes_tokens) fast_.emplace(block_);
  }

  Kernel kernel() const override { return kernel_; }

  void parse(const BlockTask& task, BlockResult& result) override {
    // A scan that lost its way is repeated further on, but not so often that this would be quadratic.
    constexpr int kMaxScans = 4;
    PhaseTimer timer(context_.phases.parse);
    block_.begin(task, result);
    single_->enter(block_, result);
    try {
      // Read, and find where the first record starts.
      result.start = result.next = cursor_ = read(task);
      if (cursor_ == kUnlimited) return;
      block_.start_at(cursor_);
      for (int scans = 0; goes_on(); ++scans) {
        if (fast_ && single_->scan_pays() && scans < kMaxScans && !block_.ends_at(cursor_)) {
          forget_scan();
          // Scan the bytes into marks, and frame those as candidates for records.
          framer_->scan(cursor_, *scanner_, scan_);
          // Parse the candidates.
          fast_->parse(scan_);
          // Gather their fields. The queue writes records while their text is still in the cache.
          gather(result);
        }
        if (goes_on()) take_slowly();
      }
      // Write what is still queued.
      block_.finish_at(cursor_);
      for (Reject& reject : result.rejects) add_remedy(block_.tables(), reject);
      single_->leave();
    } catch (const OpenBlock::NeedsOrder&) {
      result.needs_order = true;
    }
  }

 private:
  uint64_t read(const BlockTask& task) {
    if (!task.known_start) return framer_->guess_start(scanner_);
    block_.read_from(*task.known_start);
    block_.read_to(task.end + framer_->overhang());
    return *task.known_start;
  }

  bool goes_on() const { return cursor_ < block_.task().end && block_.within_budget(); }
  void take_slowly() { cursor_ = single_->take(*framer_, cursor_); }

  void forget_scan() {
    block_.count_to(cursor_);
    block_.queue().flush();
    scan_.candidates.clear();
  }

  void gather(BlockResult& result) {
    PhaseTimer timer(block_.tables().attributes ? context_.phases.evaluate : context_.phases.parse);
    const Window& window = block_.window();
    const uint64_t start = cursor_;
    const RecordKind kind = block_.tables().framing.kind;
    auto text_of_scan = [&] { return kind == RecordKind::kRow ? window.original(start) : window.at(start); };
    const char* text = text_of_scan();
    const bool lines_known = kind == RecordKind::kLine, wants_lines = context_.options.with_source;
    for (size_t i = 0; i < scan_.candidates.size(); ++i) {
      const Candidate& candidate = scan_.candidates[i];
      while (cursor_ < start + candidate.begin && goes_on()) {
        take_slowly();
        if (window.begin() > start || cursor_ == kUnlimited) return;
        text = text_of_scan();
        if (lines_known) block_.count_to(cursor_);
      }
      if (!goes_on()) break;
      if (cursor_ != start + candidate.begin) continue;
      if (!fast_->gather(i, text, wants_lines ? line_of(i, start) : 0)) continue;
      ++result.fast_path_records;
      result.cached_shapes += fast_->has_cached_shape(i);
      cursor_ = start + candidate.next;
      if (cursor_ > window.end()) {
        cursor_ = kUnlimited;
      } else if (lines_known) {
        block_.next_line_at(cursor_);
      }
    }
    // What is left before the last candidate's end has been scanned in vain.
    while (!scan_.candidates.empty() && cursor_ < start + scan_.candidates.back().next && goes_on()) take_slowly();
  }

  // Where records need not start a line, a record's line is that of its first token.
  uint64_t line_of(size_t candidate, uint64_t scan_start) {
    bool by_token = block_.tables().framing.kind >= RecordKind::kEnding;
    uint32_t first_mark = scan_.candidates[candidate].first_mark;
    return block_.source_line(scan_start +
                              (by_token ? fast_->first_token_at(candidate) : scan_.marks.positions[first_mark]));
  }

  BlockContext context_;
  OpenBlock block_;
  std::unique_ptr<Framer> framer_;
  Kernel kernel_;
  std::shared_ptr<SingleRecords> single_;
  Scanner* scanner_ = nullptr;
  std::optional<FastRecords> fast_;
  Scan scan_;
  uint64_t cursor_ = 0;  // where the next record starts
};

}  // namespace

std::unique_ptr<BlockParser> make_text_parser(const BlockContext& context, KeptScanner& kept) {
  if (!context.input.tables->lexer) {
    throw Error(Error::Kind::kUsage,
                "the grammar has tokens without a pattern, so it cannot read text: give it token "
                "names with --from names, or a .tok file");
  }
  return std::make_unique<TextParser>(context, kept);
}

}  // namespace shiftwork
