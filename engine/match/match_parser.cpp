// Parses a block by a set of layouts. The framer cuts it into records, and each is offered to the layouts in turn:
// first to a layout's scan of the block, and where that is not sure, to PCRE2 or the reference driver.
#include "engine/match/match_parser.h"

#include "engine/base/invariant.h"
#include "engine/base/phase_timer.h"
#include "engine/frame/file_framer.h"
#include "engine/frame/framer.h"
#include "engine/match/layout_matcher.h"
#include "engine/match/line_scan.h"
#include "engine/packed/packed_tables.h"
#include "engine/value/shape_cache.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

std::unique_ptr<Framer> make_layout_framer(OpenBlock& block) {
  switch (block.tables().framing.kind) {
    case RecordKind::kFile: return make_file_framer(block);
    case RecordKind::kStarting: return make_starting_framer(block);
    default: return make_line_framer(block);
  }
}

class MatchParser final : public BlockParser, RecordReader {
 public:
  explicit MatchParser(const BlockContext& context)
      : context_(context),
        block_(context_),
        framer_(make_layout_framer(block_)),
        parser_(block_.tables().packed->parser(RunOptions().max_depth, context.options.memory)),
        shapes_by_tokens_(context.options.memory) {
    block_.read_records_by(*this);
    Kernel kernel = resolve_kernel(context.options.kernel);
    bool scans = kernel != Kernel::kReference && block_.tables().framing.kind == RecordKind::kLine;
    for (const LineLayout& layout : block_.tables().layouts->layouts) {
      Choice& choice = choices_.emplace_back(layout, context.options);
      if (!scans || choice.matcher->scan_table() == nullptr) continue;
      choice.scan.emplace(block_, *choice.matcher->scan_table(), layout.grammar != nullptr, kernel);
      kernel_ = kernel;
    }
  }

  Kernel kernel() const override { return kernel_; }

  void parse(const BlockTask& task, BlockResult& result) override {
    PhaseTimer timer(context_.phases.parse);
    block_.begin(task, result);
    result_ = &result;
    try {
      if (task.known_start) block_.read_from(*task.known_start);
      uint64_t cursor = task.known_start ? *task.known_start : framer_->guess_start(nullptr);
      result.start = result.next = cursor;
      if (cursor == kUnlimited) return;
      block_.start_at(cursor);
      if (cursor < task.end) begin_scans();
      while (cursor < task.end && block_.within_budget()) cursor = framer_->take(cursor);
      block_.finish_at(cursor);
    } catch (const OpenBlock::NeedsOrder&) {
      result.needs_order = true;
    }
  }

 private:
  using Verdict = LayoutMatcher::Verdict;

  struct Choice {
    Choice(const LineLayout& layout, const RunOptions& options)
        : matcher(make_layout_matcher(layout, options)), shapes_by_marks(options.memory) {}

    std::unique_ptr<LayoutMatcher> matcher;
    std::optional<LineScan> scan;
    ShapeCache shapes_by_marks;
  };

  // A line that runs far past the block is left to the slow way.
  void begin_scans() {
    constexpr uint64_t kLongestOverhang = 64 << 10;
    const Window& window = block_.window();
    block_.read_to(block_.task().end + framer_->overhang());
    uint64_t last = std::min(block_.task().end - 1, window.end());
    uint64_t line_end = block_.find_line_end(last, last + kLongestOverhang);
    for (Choice& choice : choices_) {
      if (choice.scan) choice.scan->begin_block(std::min(line_end + 1, window.end()));
    }
  }

  std::optional<Fault> read_record(uint64_t begin, std::string_view text) override {
    const uint64_t line_number = block_.source_line(begin);
    std::optional<Fault> value_fault;  // of the first layout that fit but for a value
    bool all_fast = true;
    for (Choice& choice : choices_) {
      std::optional<LineScan::Line> line = choice.scan ? choice.scan->line_at(begin, text) : std::nullopt;
      Record record{};
      Verdict verdict = line ? read_scanned(choice, *line, record) : Verdict::kGaveUp;
      if (verdict == Verdict::kGaveUp) {
        all_fast = false;
        verdict = choice.matcher->read_text(text);
        if (verdict == Verdict::kGaveUp) return choice.matcher->fault();
        if (verdict == Verdict::kFits)
          record = pack_fields(*choice.matcher, text.data(), choice.matcher->positions().data());
      }
      if (verdict == Verdict::kFails) continue;
      if (block_.queue().add(*record.shape, record.text, record.positions, line_number)) {
        result_->fast_path_records += all_fast;
        return std::nullopt;
      }
      if (value_fault) continue;
      const RecordQueue::ValueFault& fault = block_.queue().fault();
      auto at = static_cast<size_t>(record.text + fault.position - text.data());
      value_fault = Fault{at <= text.size() ? at : 0, fault.message};
    }
    if (value_fault) return value_fault;
    if (choices_.size() > 1) return Fault{0, "none of the " + std::to_string(choices_.size()) + " layouts fits"};
    return Fault{0, "the pattern does not match"};
  }

  Verdict read_scanned(Choice& choice, const LineScan::Line& line, Record& record) {
    record = {choice.shapes_by_marks.find(line.marks), line.text, line.positions, nullptr};
    if (record.shape != nullptr) return Verdict::kFits;
    Verdict verdict = choice.matcher->read_marks(line.marks);
    if (verdict != Verdict::kFits) return verdict;
    if (choice.shapes_by_marks.welcomes(line.marks)) {
      Shape* shape = build_shape(choice.matcher->tokens(), choice.shapes_by_marks.arena());
      choice.shapes_by_marks.add(line.marks, *shape);
      record.shape = shape;
    } else {
      record = pack_fields(*choice.matcher, line.text, line.positions);
    }
    return verdict;
  }

  // Gives the Nth field the positions 2N + 1 and 2N + 2, so that all records with the same fields share a shape.
  Record pack_fields(const LayoutMatcher& matcher, const char* text, const uint32_t* positions) {
    std::span<const Token> found = matcher.tokens();
    auto* packed = block_.queue().arena().make<uint32_t>(2 * found.size() + 1);
    packed[0] = 0;
    symbols_.resize(found.size() + 1);
    for (size_t i = 0; i < found.size(); ++i) {
      packed[2 * i + 1] = positions[found[i].begin];
      packed[2 * i + 2] = positions[found[i].end];
      symbols_[i] = static_cast<uint16_t>(found[i].symbol);
    }
    symbols_.back() = kEndToken;
    ShapeCache::Key key(reinterpret_cast<const uint8_t*>(symbols_.data()), symbols_.size() * sizeof(uint16_t));
    if (const Shape* known = shapes_by_tokens_.find(key)) return {known, text, packed, nullptr};

    std::vector<Token> tokens(found.size());
    for (uint32_t i = 0; i < found.size(); ++i) tokens[i] = {found[i].symbol, 2 * i + 1, 2 * i + 2};
    bool kept = shapes_by_tokens_.welcomes(key);
    Shape* shape = build_shape(tokens, kept ? shapes_by_tokens_.arena() : block_.queue().arena());
    if (kept) shapes_by_tokens_.add(key, *shape);
    return {shape, text, packed, nullptr};
  }

  Shape* build_shape(std::span<const Token> tokens, Arena& arena) {
    sentence_.clear();
    for (const Token& token : tokens) sentence_.push_back(static_cast<uint16_t>(token.symbol));
    sentence_.push_back(kEndToken);
    bool is_sentence = parser_->derive(sentence_, reductions_);
    SHIFTWORK_ASSERT(is_sentence);
    Shape* shape = block_.shapes().build({tokens, reductions_}, arena);
    SHIFTWORK_ASSERT(shape != nullptr);
    return shape;
  }

  BlockContext context_;
  OpenBlock block_;
  std::unique_ptr<Framer> framer_;
  std::unique_ptr<PackedParser> parser_;  // of the field grammar
  std::deque<Choice> choices_;
  ShapeCache shapes_by_tokens_;
  Kernel kernel_ = Kernel::kReference;
  BlockResult* result_ = nullptr;
  std::vector<uint16_t> symbols_, sentence_;
  std::vector<RuleId> reductions_;
};

}  // namespace

std::unique_ptr<BlockParser> make_match_parser(const BlockContext& context) {
  if (context.input.kind != InputKind::kText || context.needs.derivation || !context.options.each.empty()) {
    throw Error(Error::Kind::kUsage, "regex:, grok: and --or read text into flat fields, without tokens or a tree");
  }
  return std::make_unique<MatchParser>(context);
}

}  // namespace shiftwork
