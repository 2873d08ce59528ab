// The last steps of a record that parsed: its values are checked and computed, and it waits for the encoder.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/attributes/evaluator.h"
#include "engine/attributes/local_names.h"
#include "engine/base/arena.h"
#include "engine/block/record_step.h"

namespace shiftwork {

class RecordQueue {
 public:
  struct ValueFault {
    uint32_t position;  // from the record's text
    uint32_t token;     // for a failed attribute rule
    std::string message;
  };

  explicit RecordQueue(const BlockContext& context);

  void begin(const BlockTask& task, BlockResult& result);
  // For shapes and positions that serve one record. Any call below may reset it.
  Arena& arena() { return arena_; }

  // Counts and queues the record, or returns false and sets fault(). `line` is read for source fields only.
  // The record's text and positions must stay in place until flush().
  bool add(const Shape& shape, const char* text, const uint32_t* positions, uint64_t line) {
    Record record{&shape, text, positions, nullptr};
    for (const Check& check : shape.checks) {
      std::string_view matched = record.slice(check.extent);
      if (matched.size() - 1 >= check.safe_length && !check.converter->check(matched)) return fail_check(record, check);
    }
    if (computes_ && !compute(record, line)) return false;
    return push(record);
  }
  // For a grammar whose fields are all attributes, if can_evaluate_tokens(): parses the tokens too. Sets no fault.
  bool add_by_evaluation(const Shape& shape, const AttributeInput& input, uint64_t line);
  bool can_evaluate_tokens() const { return evaluator_ && evaluator_->can_parse(); }
  // Counts a record of which the writer needs nothing.
  void count() { ++result_->accepted; }

  const ValueFault& fault() const { return fault_; }
  void flush();

 private:
  // Few enough that their text and shapes are still in the cache when they are encoded.
  static constexpr size_t kMaxQueued = 512, kMaxQueuedBytes = 128 << 10;

  bool push(const Record& parsed) {
    if (!runs_steps_) {
      accept(parsed);
    } else if (Record record = parsed; RecordStep::Runner* stopper = run_steps(record)) {
      if (stopper->refusal) return fail_step(*stopper, record, parsed);
      ++result_->filtered;
    } else {
      accept(record);
    }
    if (size_ == kMaxQueued || arena_.used() > kMaxQueuedBytes) flush();
    return true;
  }
  void accept(const Record& record) {
    ++result_->accepted;
    if (encodes_) records_[size_++] = record;
  }
  // The one that the record does not pass, if any.
  RecordStep::Runner* run_steps(Record& record) {
    for (const auto& step : steps_) {
      if (!step->pass(record, arena_, result_->doubts)) return step.get();
    }
    return nullptr;
  }
  bool fail_step(RecordStep::Runner& step, const Record& record, const Record& parsed);
  bool compute(Record& record, uint64_t line);
  Scalar* computed_fields(uint64_t line);
  bool fail_check(const Record& record, const Check& check);
  bool give_up();

  const BlockContext& context_;
  Arena arena_;
  std::optional<AttributeEvaluator> evaluator_;
  std::optional<LocalNames> locals_;
  std::vector<std::unique_ptr<RecordStep::Runner>> steps_;
  bool computes_, encodes_ = false, runs_steps_ = false;
  BlockResult* result_ = nullptr;
  std::vector<Record> records_;
  size_t size_ = 0;
  ValueFault fault_;
};

}  // namespace shiftwork
