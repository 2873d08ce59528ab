#include "inspect/lab/step_tally.h"

#include "engine/packed/folded_machine.h"

namespace shiftwork {

StepTally::StepTally(const PlainTables& plain)
    : plain_(plain),
      simulation_(plain),
      driver_(UINT32_MAX, std::pmr::get_default_resource()),
      step_of_cell_(plain.numbering().terminals) {
  if (plain.numbering().states <= FoldedImage::kMaxStates) image_.emplace(plain);
}

void StepTally::count(std::span<const uint16_t> sentences) {
  if (image_) {
    for (uint32_t first : count_folded(sentences)) count_unfolded(&sentences[first]);
    return;
  }
  for (size_t i = 0; i < sentences.size(); ++i) {
    if (i == 0 || sentences[i - 1] == kEndToken) count_unfolded(&sentences[i]);
  }
}

uint32_t StepTally::step_index(StatePair pair, SymbolId token) {
  std::vector<uint32_t>& known = steps_of_pair_[uint64_t{pair.below} << 32 | pair.top];
  auto found = std::ranges::find(known, token, [&](uint32_t index) { return steps_[index].token; });
  if (found != known.end()) return *found;
  steps_.push_back({pair, token, simulation_.run(pair, token).peak});
  return known.emplace_back(steps_.size() - 1);
}

inline uint32_t StepTally::step_of_cell(size_t row, SymbolId token) {
  std::vector<uint32_t>& column = step_of_cell_[token];
  if (row >= column.size() || column[row] == kNone) [[unlikely]] {
    column.resize(image_->row_count(), kNone);
    column[row] = step_index(image_->pair_of(row), token);
  }
  return column[row];
}

// A sentence counts only once it is finished. Returns those that the image did not finish.
std::vector<uint32_t> StepTally::count_folded(std::span<const uint16_t> sentences) {
  ptrdiff_t depth = 1, deepest = 1;
  auto observe = [&](const FoldedCursor<uint16_t>& before, const FoldedCursor<uint16_t>& after) {
    if (before.state == FoldedImage::kStartRow) {
      trail_.clear();
      depth = deepest = 1;
    }
    uint32_t step = step_of_cell(before.state, *before.token);
    trail_.push_back(step);
    deepest = std::max(deepest, depth + steps_[step].peak);
    depth += after.top - before.top;
    if (after.state == FoldedImage::kStartRow) count_sentence(trail_, deepest);
  };
  ObservedMachine machine(*image_, observe);
  std::vector<uint32_t> unfinished;
  driver_.run<uint16_t>(machine, sentences, 1, unfinished);
  return unfinished;
}

// The same steps as the image would take, so that no count depends on what fitted its budget.
void StepTally::count_unfolded(const uint16_t* token) {
  std::vector<StateId> stack{kNone, 0};
  size_t deepest = 1;
  trail_.clear();
  do {
    StatePair pair{simulation_.looks_below(stack.back()) ? stack.end()[-2] : StateId{kNone}, stack.back()};
    trail_.push_back(step_index(pair, *token));
    const FoldedStep& step = simulation_.run(pair, *token);
    deepest = std::max(deepest, stack.size() - 1 + step.peak);
    token += step.consumes;
    stack.resize(stack.size() + step.growth);
    if (step.nonterminal == kNone) stack.end()[-2] = step.next.below;
    stack.back() = step.nonterminal == kNone ? step.next.top : plain_.go(stack.end()[-2], step.nonterminal);
  } while (stack.back() != 0);
  count_sentence(trail_, deepest);
}

void StepTally::count_sentence(std::span<const uint32_t> trail, size_t depth) {
  for (uint32_t step : trail) ++steps_[step].count;
  if (depth >= depths_.size()) depths_.resize(depth + 1);
  ++depths_[depth];
}

void StepTally::add_to(Profile& profile) {
  for (const Step& counted : steps_) {
    if (counted.count == 0) continue;
    const FoldedStep& step = simulation_.run(counted.pair, counted.token);
    profile.folded_steps += counted.count;
    if (step.consumes) (counted.token == kEndToken ? profile.sentences : profile.tokens) += counted.count;
    for (RuleId rule : step.rules) profile.rules[rule] += counted.count;
    if (!step.consumes) profile.own_steps[step.rules.back()] += counted.count;
    for (StateId state : step.states) profile.states[plain_.numbering().original[state]] += counted.count;
    if (step.rules.size() < 2) continue;
    ChainCount& chain = profile.chains[step.rules];
    chain.count += counted.count;
    chain.steps_saved += counted.count * (step.states.size() - 1);
  }
  for (size_t depth = 0; depth < depths_.size(); ++depth) {
    if (depths_[depth] != 0) profile.depths[depth] += depths_[depth];
  }
}

}  // namespace shiftwork
