#include "inspect/lab/stack_tally.h"

#include "inspect/generate/sentence_supply.h"

namespace shiftwork {

StackTally::StackTally(const TableSet& tables)
    : lr_(tables.lr),
      parser_(tables.packed->parser(UINT32_MAX, std::pmr::get_default_resource())),
      reference_(lr_, UINT32_MAX),
      frames_{{kNone, 0}} {
  for (const LrRule& rule : lr_.rules) {
    subtrees_.push_back(std::ranges::count_if(rule.rhs, [&](SymbolId symbol) { return symbol >= lr_.terminal_count; }));
  }
}

void StackTally::count(std::span<const uint16_t> sentences) {
  for (SentenceView tokens : split_sentences(sentences)) {
    std::span sentence(tokens.data(), tokens.size() + 1);
    if (parser_->derive(sentence, reductions_)) {
      count_tree(reductions_);
      continue;
    }
    reference_.reset();
    for (uint16_t token : sentence) reference_.push(token);
    count_tree(reference_.reductions());
  }
}

// Backwards, reductions visit the tree from the root down.
void StackTally::count_tree(std::span<const RuleId> reductions) {
  waiting_.assign(1, 0);
  for (size_t i = reductions.size(); i-- > 0;) {
    uint32_t frame = enter(waiting_.back(), lr_.rules[reductions[i]].lhs);
    waiting_.pop_back();
    ++frames_[frame].count;
    for (uint32_t child = 0; child < subtrees_[reductions[i]]; ++child) waiting_.push_back(frame);
  }
}

uint32_t StackTally::enter(uint32_t frame, SymbolId symbol) {
  // Random sentences of a large grammar keep finding new paths. Past this many, they count where they leave the known.
  constexpr size_t kMaxFrames = 200'000;
  for (Edge edge : frames_[frame].edges) {
    if (edge.symbol == symbol) return edge.frame;
  }
  uint32_t target = frame;
  while (target != 0 && frames_[target].symbol != symbol) target = frames_[target].parent;
  if (target == 0) {
    if (frames_.size() == kMaxFrames) return frame;
    target = static_cast<uint32_t>(frames_.size());
    frames_.push_back({symbol, frame});
  }
  frames_[frame].edges.push_back({symbol, target});
  return target;
}

void StackTally::add_to(Profile& profile) const {
  for (uint32_t frame = 1; frame < frames_.size(); ++frame) {
    std::vector<SymbolId> stack;
    for (uint32_t above = frame; above != 0; above = frames_[above].parent) stack.push_back(frames_[above].symbol);
    std::ranges::reverse(stack);
    profile.stacks[stack] += frames_[frame].count;
  }
}

}  // namespace shiftwork
