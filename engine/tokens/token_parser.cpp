// The block parsers of token input. They find a block's sentences, and leave the rest to a SentenceJudge.
#include "engine/tokens/token_parser.h"
#include "engine/base/phase_timer.h"
#include "engine/block/block_parser.h"
#include "engine/frame/window.h"
#include "engine/input/token_file.h"
#include "engine/input/token_names.h"
#include "engine/tokens/sentence_judge.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

// Frames records that are runs of `Unit`s closed by `kCloser`.
template <class Unit, Unit kCloser>
class ClosedRecordParser : public BlockParser {
 public:
  explicit ClosedRecordParser(const BlockContext& context)
      : context_(context),
        window_(context.input, context.options.memory, context.phases, context.input.lone_cr),
        judge_(context, [this](Reject& reject, auto sentence, size_t first) { locate(reject, sentence, first); }) {}

  Kernel kernel() const final {
    return context_.options.kernel == Kernel::kReference ? Kernel::kReference : Kernel::kPortable;
  }

  void parse(const BlockTask& task, BlockResult& result) final {
    uint64_t end = aligned(task.end);
    uint64_t start = result.start = result.next = find_start(task, end);
    if (start >= end) return;
    judge_.begin_block(task, result);
    window_.extend_to(end + kReadAhead);

    // Only the record that holds the block's last byte can reach beyond the window.
    uint64_t last = std::max(std::min(end, window_.end()), start + sizeof(Unit)) - sizeof(Unit);
    while (last > start && *unit_at(last - sizeof(Unit)) != kCloser) last -= sizeof(Unit);
    uint64_t stop = last;
    while ((stop = find_closer(stop)) == window_.end() && !window_.exhausted() && !surely_oversize(stop - last)) {
      window_.extend_to(stop + aligned(std::min(stop - last, kSkipStep)) + kReadAhead);
    }
    bool oversize = stop == window_.end() && !window_.exhausted();
    result.next = oversize ? last : std::min(stop + sizeof(Unit), window_.end());
    take(start, result.next);
    if (judge_.done()) {
      result.next = after_records(start, result.lines);
    } else if (oversize) {
      result.next = skip_oversize(last, task, result);
    }
  }

 protected:
  // Judges the whole records between two offsets.
  virtual void take(uint64_t begin, uint64_t end) = 0;
  // The window holds at least the first kLongestRejectText bytes of the record.
  virtual void reject_oversize(uint64_t begin, uint64_t length) = 0;
  virtual void locate(Reject& reject, std::span<const uint16_t> sentence, size_t first) = 0;

  const Unit* unit_at(uint64_t offset) const { return reinterpret_cast<const Unit*>(window_.at(offset)); }

  // The offset of the first closer at or after `from`, or the window's end.
  uint64_t find_closer(uint64_t from) const {
    if constexpr (sizeof(Unit) == 1) return window_.find(kCloser, from);
    return from + sizeof(Unit) * (std::find(unit_at(from), unit_at(window_.end()), kCloser) - unit_at(from));
  }

  const BlockContext context_;
  Window window_;
  SentenceJudge judge_;

 private:
  static constexpr uint64_t kReadAhead = 1024, kSkipStep = 1 << 20;

  static uint64_t aligned(uint64_t offset) { return offset + offset % sizeof(Unit); }

  // With a margin for the CRs of a line end.
  bool surely_oversize(uint64_t length) const {
    return length > kLongestRejectText && length - kLongestRejectText > context_.options.max_record_size;
  }

  // Puts the window at the first record that starts in the block. kUnlimited if there is none.
  uint64_t find_start(const BlockTask& task, uint64_t end) {
    if (task.known_start || task.begin <= context_.input.first_offset) {
      window_.reset(task.known_start.value_or(context_.input.first_offset));
      return window_.begin();
    }
    window_.reset(aligned(task.begin) - sizeof(Unit));
    window_.extend_to(end + kReadAhead);
    uint64_t start = find_closer(window_.begin()) + sizeof(Unit);
    return start < std::min(end, window_.end()) ? start : kUnlimited;
  }

  uint64_t after_records(uint64_t offset, uint64_t count) const {
    for (; count > 0; --count) offset = std::min(find_closer(offset) + sizeof(Unit), window_.end());
    return offset;
  }

  // Rejects the record at `begin` without holding all of it. Returns where the next one starts.
  uint64_t skip_oversize(uint64_t begin, const BlockTask& task, BlockResult& result) {
    reject_oversize(begin, window_.end() - begin);
    uint64_t stop = window_.end(), content_end = stop;
    while (stop == window_.end() && !window_.exhausted()) {
      if (task.in_order && !context_.options.keep_input) context_.input.source->release(stop);
      window_.reset(stop);
      window_.extend_to(stop + kSkipStep);
      uint64_t found = stop = find_closer(stop);
      while (kCloser == '\n' && found > window_.begin() && *window_.at(found - 1) == '\r') --found;
      if (found > window_.begin()) content_end = found;
    }
    result.rejects.back().record_length = content_end - begin;
    return std::min(stop + sizeof(Unit), window_.end());
  }
};

template <class TokenType>
class TokenFileParser final : public ClosedRecordParser<TokenType, kEndToken> {
 public:
  using ClosedRecordParser<TokenType, kEndToken>::ClosedRecordParser;

 private:
  void take(uint64_t begin, uint64_t end) override {
    if (begin < end && *this->unit_at(end - sizeof(TokenType)) != kEndToken) {
      throw Error(Error::Kind::kDamaged,
                  this->context_.input.name + ": damaged token file: its last sentence has no end");
    }
    uint64_t limit = this->context_.options.max_record_size;
    for (uint64_t at = begin; end - at > limit;) {
      uint64_t closer = this->find_closer(at);
      if (closer - at > limit) {
        judge_run(begin, at);
        reject_oversize(at, closer - at);
        begin = closer + sizeof(TokenType);
      }
      at = closer + sizeof(TokenType);
    }
    judge_run(begin, end);
  }

  void judge_run(uint64_t begin, uint64_t end) {
    run_begin_ = begin;
    this->judge_.judge(std::span(this->unit_at(begin), this->unit_at(end)));
  }

  void reject_oversize(uint64_t begin, uint64_t length) override {
    run_begin_ = begin;
    oversize_length_ = length;
    const TokenType* end = this->unit_at(begin + std::min(length, kLongestRejectText));
    this->judge_.reject_oversize(std::vector<uint16_t>(this->unit_at(begin), end));
    oversize_length_ = 0;
  }

  // Offsets count the bytes of tokens alone; the column is that of the token's name in the reject's text.
  void locate(Reject& reject, std::span<const uint16_t> sentence, size_t first) override {
    const LrTable& lr = this->context_.input.tables->lr;
    reject.record_offset = run_begin_ + first * sizeof(TokenType);
    reject.record_length = std::max(oversize_length_, sentence.size() * sizeof(TokenType));
    reject.offset = reject.record_offset + *reject.token_index * sizeof(TokenType);
    append_token_names(lr, sentence.first(std::min(sentence.size(), kLongestRejectText)), reject.text);
    reject.text.resize(std::min(reject.text.size(), kLongestRejectText));
    reject.column = !sentence.empty() && *reject.token_index == sentence.size() ? 0 : 1;
    for (uint16_t token : sentence.first(*reject.token_index)) reject.column += lr.names[token].size() + 1;
  }

  uint64_t run_begin_ = 0, oversize_length_ = 0;
};

class NamesParser final : public ClosedRecordParser<char, '\n'> {
 public:
  explicit NamesParser(const BlockContext& context) : ClosedRecordParser(context), names_(context.input.tables->lr) {}

 private:
  struct Line {
    size_t first_token;
    uint64_t offset, length;
  };

  void take(uint64_t begin, uint64_t end) override {
    PhaseTimer timer(context_.phases.scan);
    while (begin < end && !judge_.done()) {
      uint64_t closer = find_closer(begin), length = closer - begin;
      while (length > 0 && *window_.at(begin + length - 1) == '\r') --length;
      if (length > context_.options.max_record_size) {
        reject_oversize(begin, length);
      } else {
        read_line(begin, length);
      }
      begin = closer + 1;
    }
    judge_lines();
  }

  void read_line(uint64_t offset, uint64_t length) {
    size_t first = tokens_.size();
    std::string_view rest = window_.view(offset, offset + length);
    TokenNames::Word word = names_.take_word(rest);
    for (; word.token != kEndToken; word = names_.take_word(rest)) tokens_.push_back(static_cast<uint16_t>(word.token));
    if (word.text.empty()) {
      add_closing_token(first);
      tokens_.push_back(kEndToken);
      lines_.push_back({first, offset, length});
      return;
    }
    std::vector<uint16_t> known(tokens_.begin() + first, tokens_.end());
    tokens_.resize(first);
    judge_lines();
    lines_.push_back({0, offset, length});
    judge_.reject_unknown(known, word.text);
    lines_.clear();
  }

  // Bison's token with code 0 is the end of the input, so where the rules take it there, it need not be spelled.
  void add_closing_token(size_t first) {
    const TableSet& tables = *context_.input.tables;
    SymbolId closing = tables.framing.closing_token;
    if (closing == kEndToken || (tokens_.size() > first && tokens_.back() == closing)) return;
    if (!closing_parser_) closing_parser_.emplace(tables.lr, context_.options.max_depth, context_.options.memory);
    closing_parser_->reset();
    auto shifts = [&](uint16_t token) { return closing_parser_->push(token) == ReferenceParser::Step::kShifted; };
    if (!std::all_of(tokens_.begin() + first, tokens_.end(), shifts)) return;
    for (uint32_t left = tables.lr.state_count(); left > 0 && shifts(closing); --left) {
      tokens_.push_back(static_cast<uint16_t>(closing));
      if (closing_parser_->can_take(kEndToken)) return;
    }
  }

  void reject_oversize(uint64_t begin, uint64_t length) override {
    judge_lines();
    lines_.push_back({0, begin, length});
    judge_.reject_oversize({});
    lines_.clear();
  }

  void judge_lines() {
    if (!tokens_.empty()) judge_.judge<uint16_t>(tokens_);
    tokens_.clear();
    lines_.clear();
  }

  void locate(Reject& reject, std::span<const uint16_t> /*sentence*/, size_t first) override {
    const Line& line = *std::ranges::lower_bound(lines_, first, {}, &Line::first_token);
    std::string_view text = window_.view(line.offset, line.offset + line.length), rest = text;
    for (uint64_t i = 0; i < *reject.token_index; ++i) names_.take_word(rest);
    size_t index = std::min(text.find_first_not_of(" \t", text.size() - rest.size()), text.size());
    reject.column = index + 1;
    reject.offset = line.offset + index;
    reject.text = text.substr(0, kLongestRejectText);
    reject.record_offset = line.offset;
    reject.record_length = line.length;
  }

  TokenNames names_;
  std::optional<ReferenceParser> closing_parser_;
  std::vector<uint16_t> tokens_;  // of `lines_`, which wait to be judged together
  std::vector<Line> lines_;
};

}  // namespace

std::unique_ptr<BlockParser> make_token_parser(const BlockContext& context) {
  if (context.input.kind == InputKind::kNames) return std::make_unique<NamesParser>(context);
  if (token_width(context.input.tables->lr.terminal_count) == 1)
    return std::make_unique<TokenFileParser<uint8_t>>(context);
  return std::make_unique<TokenFileParser<uint16_t>>(context);
}

}  // namespace shiftwork
