#include "engine/attributes/reduction_evaluator.h"

#include <algorithm>

namespace shiftwork::attributes {

std::optional<uint32_t> ReductionEvaluator::evaluate(const AttributeInput& input, uint64_t max_depth) {
  constexpr uint32_t kFrameLimit = UINT32_MAX - kRoundSteps * kMaxAttributes;
  machine_.reset();
  Progress progress{.free_frame = machine_.first_frame()};
  // Resolved conflicts can lead to reductions without end.
  for (size_t rounds = input.tokens.size() / 4 + 16; rounds > 0; --rounds) {
    size_t room = progress.depth + kRoundSteps + kUsualRule + 1;
    if (room > max_depth || progress.free_frame > kFrameLimit) break;
    if (room > stack_.size()) stack_.resize(2 * room);
    ReductionTable::Kind last = parse_round(input.tokens, progress);
    if (last == ReductionTable::Kind::kError || !finish_round(input, progress)) break;
    if (last == ReductionTable::Kind::kAccept) return stack_[progress.depth].frame;
  }
  return std::nullopt;
}

ReductionTable::Kind ReductionEvaluator::parse_round(std::span<const Token> tokens, Progress& progress) {
  auto symbol_at = [&](size_t index) { return index < tokens.size() ? tokens[index].symbol : SymbolId{kEndToken}; };
  const ReductionTable::Step* steps = table_.steps.data();
  uint32_t transition = progress.transition, token = progress.token, symbol = symbol_at(token);
  uint32_t free_frame = progress.free_frame;
  Entry* top = stack_.data() + progress.depth;
  Load* load = loads_.data();
  uint32_t* call = calls_.data();
  ReductionTable::Kind kind{};
  for (uint32_t left = kRoundSteps; left > 0; --left) {
    const ReductionTable::Step& step = steps[transition + symbol];
    kind = step.kind;
    if (kind > ReductionTable::Kind::kShift) break;
    top[0].row = step.top_row;
    top[1].frame = free_frame;
    Entry* below = top + step.below;
    transition = below->row + step.column;

    // Both notes are always written, and kept only by moving past them.
    *load = {token, free_frame};
    load += step.loads_token;
    call[0] = step.rule;
    call[1 + kGlobalFrame] = 0;
    call[1 + kOwnFrame] = free_frame;
    uint32_t* children = call + 1 + kOwnFrame;
    for (uint32_t n = 1; n <= kUsualRule; ++n) children[n] = below[n].frame;
    if (below + kUsualRule < top) [[unlikely]] {
      std::transform(below + 1, top + 1, children + 1, [](Entry entry) { return entry.frame; });
    }
    call += step.call_size;

    top = below + 1;
    top->frame = below[step.frame_source].frame;
    free_frame += step.frame_size;
    // The next token is read before it is known to be needed, which takes it off the chain of loads.
    auto shifts = static_cast<uint32_t>(kind);
    symbol ^= (symbol ^ symbol_at(token + 1)) & -shifts;
    token += shifts;
  }
  progress = {transition, token, static_cast<uint32_t>(top - stack_.data()), free_frame, load, call};
  return kind;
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
