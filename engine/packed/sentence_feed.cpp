#include "engine/packed/sentence_feed.h"

namespace shiftwork {
namespace {

constexpr size_t kFeedBurst = 256;

template <class Vector>
void ensure_size(Vector& values, size_t size) {
  if (values.size() < size) [[unlikely]]
    values.resize(2 * size);
}

}  // namespace

SentenceFeed::SentenceFeed(const PackedTables& tables, uint64_t max_depth, std::pmr::memory_resource* memory)
    : plain_(tables.plain()),
      image_(tables.lend_image()),
      // Within a step, the reference driver's stack grows further than this one shows.
      max_depth_(std::min<uint64_t>(max_depth - std::min<uint64_t>(max_depth, FoldedStep::kMaxPushes + 2), INT32_MAX)),
      stack_(1, memory),
      log_(memory),
      rules_(memory) {}

void SentenceFeed::reset(bool derives) {
  static_assert(FoldedImage::kStartRow == 0, "the start row and the start state share a number");
  derives_ = derives;
  folding_ = image_ != nullptr;
  trouble_ = Trouble::kNone;
  at_ = {};
  stack_[0] = 0;
  logged_ = 0;
}

// Returns how many steps may follow without another look.
inline size_t SentenceFeed::make_room() {
  // Reductions that may follow one another beyond any need to unwind the stack.
  constexpr size_t kSpareReductions = 4096, kReductionsPerEntry = 32;
  if (at_.depth >= max_depth_) trouble_ = Trouble::kTooDeep;
  if (logged_ > kSpareReductions && logged_ > kSpareReductions + kReductionsPerEntry * log_[0].depth) {
    trouble_ = Trouble::kEndless;
  }
  if (trouble_ != Trouble::kNone) return 0;
  ensure_size(stack_, at_.depth + kFeedBurst + 2);
  ensure_size(log_, logged_ + kFeedBurst + 1);
  if (derives_) ensure_size(rules_, at_.rules + (kFeedBurst + 1) * FoldedStep::kMaxRules);
  return std::min<uint64_t>(kFeedBurst, max_depth_ - at_.depth);
}

// False if the next token cannot step.
template <bool kDerives, bool kTrial>
inline bool SentenceFeed::folded_steps(const uint16_t*& tokens, size_t steps) {
  const FoldedView view = image_->view();
  const uint16_t* token = tokens;
  uint16_t* const stack = stack_.data();
  Undo* const log = log_.data();
  RuleId* const rules = rules_.data();
  size_t depth = at_.depth, row = at_.row, reduced = at_.rules, logged = logged_;
  for (; steps != 0 && *token != kStop; --steps) {
    const FoldedCell& cell = view.cells[*token][row];
    const size_t column = cell.column, consumes = cell.consumes;
    if (column == 0) break;
    log[logged] = {static_cast<uint32_t>(depth), static_cast<uint32_t>(reduced), static_cast<uint16_t>(row),
                   stack[depth + 1]};
    logged = kTrial ? logged + 1 : (logged + 1) & (consumes - 1);
    if (kDerives) reduced = image_->copy_chain(image_->chains()[*token][row], rules + reduced) - rules;
    const ptrdiff_t growth = cell.growth;  // NOLINT(bugprone-signed-char-misuse): a number
    stack[depth + 1] = cell.pushed;
    depth += growth;
    token += consumes;
    row = view.next_rows[column + stack[depth]];
  }
  at_ = {static_cast<uint32_t>(depth), static_cast<uint32_t>(row), static_cast<uint32_t>(reduced)};
  logged_ = logged;
  tokens = token;
  return steps == 0 || *token == kStop;
}

bool SentenceFeed::plain_steps(const uint16_t*& token, size_t steps, bool is_trial) {
  const Numbering& numbers = plain_.numbering();
  for (; steps != 0 && *token != kStop; --steps) {
    uint32_t code = plain_.action(at_.row, *token);
    if (code == 0) return false;
    log_[logged_++] = {at_.depth, at_.rules, static_cast<uint16_t>(at_.row), stack_[at_.depth + 1]};
    stack_[++at_.depth] = static_cast<uint16_t>(at_.row);
    if (code <= numbers.states) {
      at_.row = code == numbers.states ? 0 : code;
      ++token;
      if (!is_trial) logged_ = 0;
      continue;
    }
    RuleId rule = code - numbers.states;
    if (derives_) rules_[at_.rules++] = rule;
    at_.depth -= numbers.pops[rule + 1];
    at_.row = plain_.go(stack_[at_.depth], numbers.pushes[rule + 1]);
  }
  return true;
}

// Folds the missing cell, or goes on with plain steps where the image has no room for it. False for a syntax error.
bool SentenceFeed::unblock(const uint16_t* token) {
  if (!folding_ || plain_.action(top_state(), *token) == 0) return false;
  FoldedCursor<uint16_t> cursor{token, &stack_[at_.depth], at_.row};
  if (image_->unblock(cursor)) {
    at_.row = static_cast<uint32_t>(cursor.state);
  } else {
    undo();
    at_.row = top_state();
    folding_ = false;
  }
  return true;
}

void SentenceFeed::undo() {
  for (; logged_ != 0; --logged_) {
    const Undo& step = log_[logged_ - 1];
    stack_[step.depth + 1] = step.overwritten;
    at_ = {step.depth, step.row, step.rules};
  }
}

template <bool kDerives, bool kTrial>
const uint16_t* SentenceFeed::run(const uint16_t* token) {
  while (*token != kStop) {
    size_t steps = make_room();
    if (steps == 0) break;
    bool stepped = folding_ ? folded_steps<kDerives, kTrial>(token, steps) : plain_steps(token, steps, kTrial);
    if (!stepped && !unblock(token)) break;
  }
  undo();
  return token;
}

template const uint16_t* SentenceFeed::run<false, false>(const uint16_t*);
template const uint16_t* SentenceFeed::run<true, false>(const uint16_t*);
template const uint16_t* SentenceFeed::run<false, true>(const uint16_t*);

}  // namespace shiftwork
