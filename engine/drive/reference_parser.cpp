#include "engine/drive/reference_parser.h"

#include <fmt/format.h>

namespace shiftwork {
namespace {

constexpr size_t kMaxDenseCells = 1 << 18;

// Tells a run of reductions that never ends from a long one. An endless run either piles up more entries than there
// are states, or returns to a stack that it had before, which Brent's cycle detection finds.
class EndlessRunDetector {
 public:
  explicit EndlessRunDetector(size_t state_count) : state_count_(state_count) {}

  bool repeats(size_t kept, std::span<const StateId> pushed) {
    if (++steps_ < kFreeSteps) return false;
    if (pushed.size() > state_count_) return true;
    if (kept == saved_kept_ && std::equal(pushed.begin(), pushed.end(), saved_.begin(), saved_.end())) return true;
    if ((steps_ & (steps_ - 1)) == 0) {
      saved_kept_ = kept;
      saved_.assign(pushed.begin(), pushed.end());
    }
    return false;
  }

 private:
  static constexpr uint64_t kFreeSteps = 64;
  size_t state_count_;
  uint64_t steps_ = 0;
  size_t saved_kept_ = 0;
  std::vector<StateId> saved_;
};

}  // namespace

ReferenceParser::ReferenceParser(const LrTable& lr, uint64_t max_depth, std::pmr::memory_resource* memory)
    : lr_(lr),
      max_depth_(max_depth),
      symbol_count_(lr.symbol_count()),
      stack_(memory),
      pushed_(memory),
      reductions_(memory) {
  reset();
}

void ReferenceParser::fill_dense() {
  dense_.resize(size_t{lr_.state_count()} * symbol_count_);
  for (StateId state = 0; state < lr_.state_count(); ++state) {
    LrTable::Row row = lr_.row(state);
    for (size_t i = 0; i < row.symbols.size(); ++i) {
      dense_[state * symbol_count_ + row.symbols[i]] = Action::from_bits(row.actions[i]);
    }
  }
}

void ReferenceParser::reset() {
  stack_.assign(1, 0);
  reductions_.clear();
}

// Leaves the stack alone: what it pops it only counts, and what it pushes goes to `pushed_`.
ReferenceParser::Trial ReferenceParser::try_token(SymbolId token) {
  if (dense_.empty() && size_t{lr_.state_count()} * symbol_count_ <= kMaxDenseCells) fill_dense();
  size_t kept = stack_.size(), depth = kept;
  StateId state = top();
  pushed_.clear();
  EndlessRunDetector detector(lr_.state_count());
  for (;;) {
    Action action = at(state, token);
    if (action.kind() == Action::kError) return {Step::kUnexpected, kept, depth};
    if (action.kind() == Action::kAccept) return {Step::kAccepted, kept, depth};
    if (action.kind() == Action::kReduce) {
      const LrRule& rule = lr_.rules[action.value()];
      reductions_.push_back(action.value());
      size_t own = std::min(rule.rhs.size(), pushed_.size());
      pushed_.resize(pushed_.size() - own);
      kept -= rule.rhs.size() - own;
      state = at(pushed_.empty() ? stack_[kept - 1] : pushed_.back(), rule.lhs).value();
    } else {
      state = action.value();
    }
    pushed_.push_back(state);
    depth = std::max(depth, kept + pushed_.size());
    if (action.kind() == Action::kShift) return {Step::kShifted, kept, depth};
    if (detector.repeats(kept, pushed_)) return {Step::kEndless, kept, depth};
  }
}

ReferenceParser::Step ReferenceParser::push(SymbolId token) {
  size_t reductions_before = reductions_.size();
  Trial trial = try_token(token);
  bool taken = trial.step == Step::kShifted || trial.step == Step::kAccepted;
  if (!taken || trial.depth > max_depth_) {
    reductions_.resize(reductions_before);
    return taken ? Step::kTooDeep : trial.step;
  }
  stack_.resize(trial.kept);
  for (StateId state : pushed_) stack_.push_back(state);
  return trial.step;
}

bool ReferenceParser::can_take(SymbolId token) {
  size_t reductions_before = reductions_.size();
  Step step = try_token(token).step;
  reductions_.resize(reductions_before);
  return step == Step::kShifted || step == Step::kAccepted;
}

std::vector<SymbolId> ReferenceParser::expected() {
  std::vector<SymbolId> tokens;
  for (SymbolId symbol : lr_.row(top()).symbols) {
    if (symbol < lr_.terminal_count && can_take(symbol)) tokens.push_back(symbol);
  }
  return tokens;
}

std::string ReferenceParser::describe(Step step, SymbolId token) const {
  std::string name = token == kEndToken ? "end of record" : lr_.names[token];
  if (step == Step::kTooDeep) return fmt::format("nested too deeply: the stack passes --max-depth {}", max_depth_);
  if (step == Step::kEndless) return "the grammar's resolved conflicts lead to endless reductions before " + name;
  return "unexpected " + name;
}

}  // namespace shiftwork
