#include "engine/attributes/reduction_evaluator.h"

#include <algorithm>

namespace shiftwork::attributes {

std::optional<uint32_t> ReductionEvaluator::evaluate(const AttributeInput& input, uint64_t max_depth) {
  constexpr uint32_t kFrameLimit = UINT32_MAX - kRoundSteps * (UINT16_MAX + 1);
  machine_.reset();
  Progress progress{.free_frame = machine_.first_frame()};
  // Resolved conflicts can lead to reductions without end.
  for (size_t rounds = input.tokens.size() / 4 + 16; rounds > 0; --rounds) {
    size_t room = progress.depth + kRoundSteps + kUsualRule + 1;
    if (room > max_depth || progress.free_frame > kFrameLimit) break;
    if (room > stack_.size()) stack_.resize(2 * room);
    ReductionTable::Stop stop = parse_round(input.tokens, progress);
    if (stop == ReductionTable::Stop::kError || !finish_round(input, progress)) break;
    if (stop == ReductionTable::Stop::kAccept) return stack_[progress.depth].frame;
  }
  return std::nullopt;
}

ReductionTable::Stop ReductionEvaluator::parse_round(std::span<const Token> tokens, Progress& progress) {
  const ReductionTable::Step* steps = table_.steps.data();
  const uint32_t* next_pair = table_.next_pair.data();
  size_t pair = progress.pair, token = progress.token;
  uint32_t free_frame = progress.free_frame;
  Entry* top = stack_.data() + progress.depth;
  Load* load = loads_.data();
  uint32_t* call = calls_.data();
  ReductionTable::Stop stop = ReductionTable::Stop::kNo;
  for (uint32_t left = kRoundSteps; left > 0; --left) {
    const ReductionTable::Step& step = steps[pair + (token < tokens.size() ? tokens[token].symbol : kEndToken)];
    if (step.stop != ReductionTable::Stop::kNo) {
      stop = step.stop;
      break;
    }
    top[0].row = step.top_row;
    top[1].frame = free_frame;
    Entry* below = top - step.pops;
    pair = next_pair[below->row + step.symbol];

    // Both notes are always written, and kept only by moving past them.
    *load = {static_cast<uint32_t>(token), free_frame};
    load += step.loads_token;
    call[0] = step.rule;
    call[1 + kGlobalFrame] = 0;
    call[1 + kOwnFrame] = free_frame;
    uint32_t* children = call + 1 + kOwnFrame;
    children[1] = below[1].frame;
    children[2] = below[2].frame;
    children[3] = below[3].frame;
    for (uint32_t n = kUsualRule + 1; n <= step.pops; ++n) children[n] = below[n].frame;
    call += step.call_size;

    top = below + 1;
    top->frame = below[step.frame_source].frame;
    free_frame += step.frame_size;
    token += step.advance;
  }
  progress = {static_cast<uint32_t>(pair),
              static_cast<uint32_t>(token),
              static_cast<uint32_t>(top - stack_.data()),
              free_frame,
              load,
              call};
  return stop;
}

bool ReductionEvaluator::finish_round(const AttributeInput& input, const Progress& progress) {
  machine_.reserve(progress.free_frame);
  for (const Load* load = loads_.data(); load != progress.loads_end; ++load) {
    if (!tokens_.load(input, input.tokens[load->token], load->frame)) return false;
  }
  for (const uint32_t* call = calls_.data(); call != progress.calls_end;) {
    const ReductionTable::RuleCode& code = table_.rules[call[0]];
    if (machine_.run(code.begin, code.end, call + 1) != Fault::kNone) return false;
    call += code.call_size;
  }
  return true;
}

}  // namespace shiftwork::attributes
