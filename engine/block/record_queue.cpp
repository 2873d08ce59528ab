#include "engine/block/record_queue.h"

#include <memory>

#include "engine/base/phase_timer.h"

namespace shiftwork {

RecordQueue::RecordQueue(const BlockContext& context)
    : context_(context),
      arena_(context.options.memory),
      computes_(context.type.computed_count != 0 || context.type.evaluates),
      records_(kMaxQueued) {
  if (context.type.evaluates) evaluator_.emplace(context.type);
  if (context.needs.nodes && !context.type.token_input && !context.type.tables->values.locals.empty()) {
    locals_.emplace(context.type);
    computes_ = true;
  }
  for (const RecordStep* step : steps_of(context.options)) steps_.push_back(step->make_runner(context));
}

void RecordQueue::begin(const BlockTask& task, BlockResult& result) {
  result_ = &result;
  encodes_ = context_.needs.any() && !task.discard;
  runs_steps_ = !steps_.empty() && !task.discard;
  size_ = 0;
  flush();
}

Scalar* RecordQueue::computed_fields(uint64_t line) {
  uint32_t count = context_.type.computed_count;
  Scalar* fields = arena_.make<Scalar>(count);
  std::uninitialized_default_construct_n(fields, count);
  if (context_.options.with_source) {
    fields[count - 2] = {.type = Scalar::Type::kText, .text = context_.input.name};
    fields[count - 1] = {.type = Scalar::Type::kInt, .integer = static_cast<int64_t>(line)};
  }
  return fields;
}

bool RecordQueue::compute(Record& record, uint64_t line) {
  Scalar* fields = computed_fields(line);
  record.computed = fields;
  if (locals_) locals_->leave_out(record, arena_);
  if (!evaluator_) return true;
  const Derivation& derivation = record.shape->derivation;
  auto failure =
      evaluator_->evaluate({derivation.tokens, record.text, record.positions}, derivation.reductions, fields);
  if (!failure) return true;
  fault_ = {failure->offset, failure->token, std::move(failure->message)};
  return give_up();
}

bool RecordQueue::add_by_evaluation(const Shape& shape, const AttributeInput& input, uint64_t line) {
  Scalar* fields = computed_fields(line);
  if (!evaluator_->parse_and_evaluate(input, context_.options.max_depth, fields)) return give_up();
  return push({&shape, input.text, input.positions, fields});
}

bool RecordQueue::fail_check(const Record& record, const Check& check) {
  fault_ = {record.positions[check.extent.begin], 0, check.converter->explain(record.slice(check.extent))};
  return give_up();
}

bool RecordQueue::fail_step(RecordStep::Runner& step, const Record& record, const Record& parsed) {
  auto [where, message] = std::exchange(step.refusal, std::nullopt).value_or(RecordStep::Runner::Refusal{});
  // An earlier step may have moved the text.
  bool is_placed = where && record.text == parsed.text;
  fault_ = {parsed.positions[is_placed ? where->begin : 0], 0, std::move(message)};
  return give_up();
}

bool RecordQueue::give_up() {
  if (arena_.used() > kMaxQueuedBytes) flush();
  return false;
}

void RecordQueue::flush() {
  if (encodes_ && size_ != 0) {
    PhaseTimer timer(context_.phases.emit);
    context_.encoder.encode({records_.data(), size_}, *result_->output);
  }
  size_ = 0;
  arena_.reset();
  if (evaluator_) evaluator_->release();
}

}  // namespace shiftwork
