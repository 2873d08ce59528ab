// Parses a block of text: by the scan where that found a good record at the right place, else by the framer.
#include <optional>

#include "engine/base/kernels.h"
#include "engine/base/phase_timer.h"
#include "engine/block/block_parser.h"
#include "engine/frame/framer.h"
#include "engine/parse/fast_records.h"
#include "engine/parse/text_parser.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

std::unique_ptr<Framer> make_framer(OpenBlock& block) {
  switch (block.tables().framing.kind) {
    case RecordKind::kFile: return make_file_framer(block);
    case RecordKind::kStarting: return make_starting_framer(block);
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
        kernel_(resolve_kernel(context.options.kernel)) {
    const TableSet& tables = block_.tables();
    if (!tables.scan) kernel_ = Kernel::kReference;
    // Even the reference kernel guesses where its blocks start, which no result depends on.
    if (tables.scan) {
      if (kept.table != tables.scan) kept.scanner.emplace(*tables.scan, kernel_, context.options.memory);
      kept.table = tables.scan;
      scanner_ = &*kept.scanner;
    }
    if (kernel_ != Kernel::kReference) fast_.emplace(block_);
  }

  Kernel kernel() const override { return kernel_; }

  void parse(const BlockTask& task, BlockResult& result) override {
    PhaseTimer timer(context_.phases.parse);
    block_.begin(task, result);
    try {
      uint64_t start = find_start(task);
      result.start = result.next = start;
      if (start == kUnlimited) return;
      block_.start_at(start);
      parse_records(start, result);
    } catch (const OpenBlock::NeedsOrder&) {
      result.needs_order = true;
    }
  }

 private:
  uint64_t find_start(const BlockTask& task) {
    if (!task.known_start) return framer_->guess_start(scanner_);
    block_.read_from(*task.known_start);
    block_.read_to(task.end + framer_->overhang());
    return *task.known_start;
  }

  bool goes_on() const { return cursor_ < block_.task().end && block_.within_budget(); }

  void parse_records(uint64_t start, BlockResult& result) {
    // A scan that lost its way is repeated further on, but not so often that this would be quadratic.
    constexpr int kMaxScans = 4;
    cursor_ = start;
    for (int scans = 0; goes_on(); ++scans) {
      if (fast_ && scans < kMaxScans && !block_.ends_at(cursor_)) take_scanned(result);
      if (goes_on()) take_slowly();
    }
    block_.finish_at(cursor_);
  }

  void take_slowly() { cursor_ = framer_->take(cursor_); }

  void take_scanned(BlockResult& result) {
    const Window& window = block_.window();
    const uint64_t start = cursor_;
    block_.count_to(start);
    block_.queue().flush();
    scan_.candidates.clear();
    framer_->scan(start, *scanner_, scan_);
    fast_->prepare(scan_);

    PhaseTimer timer(block_.tables().attributes ? context_.phases.evaluate : context_.phases.parse);
    RecordKind kind = block_.tables().framing.kind;
    auto text_of_scan = [&] { return kind == RecordKind::kRow ? window.original(start) : window.at(start); };
    const char* text = text_of_scan();
    bool lines_known = kind == RecordKind::kLine;
    for (size_t i = 0; i < scan_.candidates.size(); ++i) {
      const Candidate& candidate = scan_.candidates[i];
      while (cursor_ < start + candidate.begin && goes_on()) {
        take_slowly();
        if (window.begin() > start || cursor_ == kUnlimited) return;
        text = text_of_scan();
        if (lines_known) block_.count_to(cursor_);
      }
      if (!goes_on()) break;
      if (cursor_ != start + candidate.begin || !fast_->take(i, start, text)) continue;
      ++result.fast_path_records;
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

  BlockContext context_;
  OpenBlock block_;
  std::unique_ptr<Framer> framer_;
  Kernel kernel_;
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
