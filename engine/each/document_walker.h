// Parses one block of a document whose records lie inside it.
//
// A block hands the next one a token to start at, and all that encloses it: the automaton's state and stack, and
// whatever a subclass keeps per level. A block that is parsed ahead of its turn guesses these. It takes the levels to
// be those of the latest block that knew its own, and starts at the first token that fits them among the least deeply
// nested. To meet it there, a block stops at the first value past its end that is as shallow as any in its second half.
// The commit compares guess and truth, so a wrong guess costs time and nothing else.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/each/inner_records.h"
#include "engine/each/token_feed.h"

namespace shiftwork {

class DocumentWalker : public BlockParser {
 public:
  DocumentWalker(const BlockContext& context, KeptScanner& kept, const InnerRecords& inner);

  void parse(const BlockTask& task, BlockResult& result) final;
  Kernel kernel() const final { return kernel_; }

 protected:
  // The inner record that is being read.
  struct Underway {
    uint64_t begin = 0;
    size_t depth = 0;  // of the stack before it
    uint64_t slow_tokens = 0;
    std::optional<size_t> reject;  // its number in the block, once the record is known to be one
  };

  // Takes up the levels that hand_over() was given; none at the start of the input.
  virtual void restore(std::string_view levels) = 0;
  // Whether a block might have stopped before this step.
  virtual bool may_start_block(uint32_t symbol, BracketStep step, uint32_t events_done) const = 0;
  // Goes on from `token`, with so many events already dealt with, and returns where the next block starts.
  virtual uint64_t walk(Lexeme token, uint32_t events_done) = 0;
  // The first offset whose text may still be read, apart from the record's.
  virtual uint64_t oldest_needed() const = 0;

  void take(uint32_t symbol, BracketStep step) {
    const int8_t nesting = table_.nesting[symbol];
    state_ = step.next;
    if (nesting > 0) stack_.push_back(step.saved);
    if (nesting < 0) {
      state_ = stack_.empty() ? 0 : stack_.back();
      if (!stack_.empty()) stack_.pop_back();
    }
  }
  // Whether to stop before a value that starts at `offset`, `depth` levels down.
  bool stops_before(uint64_t offset, size_t depth, bool is_record);
  // Whether a fault here, outside any record, is the next block's.
  bool is_past_block(uint64_t offset) const { return offset >= block_.task().end || !block_.within_budget(); }
  uint64_t hand_over(const Lexeme& token, uint32_t state, uint32_t events_done, std::string levels);

  void begin_record(uint64_t offset) { record_ = {offset, stack_.size(), feed_.slow_tokens()}; }
  // Whether the record is still within the limits, if it reaches to `end`. Otherwise it has become a reject.
  bool keeps_limits(uint64_t end) {
    if (record_->reject) return false;
    bool fits = end - record_->begin <= block_.max_record_size() && stack_.size() <= record_->depth + max_depth_;
    if (!fits) reject_for_limits(end);
    return fits;
  }
  // The fault's place counts from the record's start.
  void reject_record(Fault fault);
  // Queues the record unless `shape` is null, for it is a reject.
  void end_record(uint64_t end, const Shape* shape, const Record& text);
  bool is_too_deep() const { return stack_.size() > deepest_; }
  Fault too_deep() const;
  // Starts the reject for the rest of the document, unless the record is one already. The fault is at `offset`.
  size_t reject_rest(uint64_t offset, Fault fault);
  void end_reject(size_t number, uint64_t end);

  BlockContext context_;
  const InnerRecords& inner_;
  OpenBlock block_;
  const BracketTable& table_;
  Kernel kernel_;
  TokenFeed feed_;
  uint32_t state_ = 0;
  std::vector<uint16_t> stack_;
  std::optional<Underway> record_;

 private:
  struct Handover {
    uint32_t symbol = kNone;  // of the first token, unless that is still to be found
    uint64_t length = 0;
    uint32_t state = 0, events_done = 0;
    std::vector<uint16_t> stack;
    std::string levels;

    template <class Archive>
    void stored(Archive& archive) {
      archive(symbol, length, state, events_done, stack, levels);
    }
  };

  Handover read_handover(const std::string& enclosing) const;
  std::string write_handover(Handover handover) const;
  uint64_t guess_start(std::string& enclosing);
  bool fits(std::span<const Lexeme> tokens, const Handover& handover) const;
  void reject_for_limits(uint64_t end);

  const uint64_t max_depth_, deepest_;
  BlockResult* result_ = nullptr;
  size_t shallowest_ = 0;  // of the values that started in the block's second half
};

}  // namespace shiftwork
