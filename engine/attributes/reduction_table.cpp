#include "engine/attributes/reduction_table.h"

#include <algorithm>
#include <map>

namespace shiftwork::attributes {
namespace {

constexpr size_t kMaxFoldedSteps = 1 << 16, kMaxTableCells = 1 << 21;

class ReductionTableBuilder {
 public:
  ReductionTableBuilder(const LrTable& lr, const AttributeProgram& program, const TokenLoader& tokens)
      : lr_(lr), program_(program), tokens_(tokens) {}

  ReductionTable build() && {
    for (RuleId rule = 0; rule < lr_.rules.size(); ++rule) add_rule(rule);
    number_pairs(true);
    if (pairs_.size() * lr_.terminal_count > kMaxFoldedSteps) number_pairs(false);
    for (auto [below, top] : pairs_) {
      for (SymbolId token = 0; token < lr_.terminal_count; ++token) table_.steps.push_back(step(below, top, token));
    }
    return std::move(table_);
  }

 private:
  using Step = ReductionTable::Step;

  void add_rule(RuleId rule) {
    const std::vector<Equation>& equations = program_.rules[rule];
    ReductionTable::RuleCode code{.call_size =
                                      ReductionTable::kCallHeader + static_cast<uint32_t>(lr_.rules[rule].rhs.size())};
    if (!equations.empty()) {
      code.begin = program_.code.data() + equations.front().begin;
      code.end = program_.code.data() + equations.back().end;
    }
    table_.rules.push_back(code);
    copied_.push_back(copied_child(code));
  }

  // The N of the $N whose frame serves for $$, or 0. Without code any frame does.
  static uint32_t copied_child(const ReductionTable::RuleCode& code) {
    if (code.begin == code.end) return 1;
    uint16_t frame = code.begin->a.frame;
    bool copies = frame > kOwnFrame && std::all_of(code.begin, code.end, [&](const Instruction& move) {
                    return move.op == Op::kMove && move.to.frame == kOwnFrame && move.a == Operand{frame, move.to.slot};
                  });
    return copies ? frame - kOwnFrame : 0;
  }

  bool folds(Action action) const {
    return action.kind() == Action::kReduce && lr_.rules[action.value()].rhs.size() == 1 &&
           copied_[action.value()] != 0;
  }

  // The state below is part of a pair only where folding needs it.
  void number_pairs(bool folding) {
    std::vector<bool> needs_below(lr_.state_count());
    for (StateId state = 0; folding && state < lr_.state_count(); ++state) {
      std::span<const uint32_t> actions = lr_.row(state).actions;
      needs_below[state] =
          std::any_of(actions.begin(), actions.end(), [&](uint32_t a) { return folds(Action::from_bits(a)); });
    }
    pairs_.assign(1, {kNone, 0});
    std::map<std::pair<StateId, StateId>, uint32_t> numbers;
    table_.next_pair.assign(lr_.state_count() * lr_.symbol_count(), 0);
    for (StateId state = 0; state < lr_.state_count(); ++state) {
      LrTable::Row row = lr_.row(state);
      for (size_t i = 0; i < row.symbols.size(); ++i) {
        Action action = Action::from_bits(row.actions[i]);
        if (action.kind() != Action::kShift) continue;
        std::pair pair{needs_below[action.value()] ? state : kNone, action.value()};
        auto [found, is_new] = numbers.try_emplace(pair, pairs_.size());
        if (is_new) pairs_.push_back(pair);
        table_.next_pair[state * lr_.symbol_count() + row.symbols[i]] = found->second * lr_.terminal_count;
      }
    }
  }

  Step step(StateId below, StateId top, SymbolId token) const {
    Action action = lr_.at(top, token);
    for (uint32_t length = 0; below != kNone && folds(action); ++length) {
      if (length == lr_.symbol_count()) return {};  // a cycle
      top = lr_.at(below, lr_.rules[action.value()].lhs).value();
      action = lr_.at(top, token);
    }
    if (action.kind() == Action::kAccept && token == kEndToken) return {.stop = ReductionTable::Stop::kAccept};
    Step result{.top_row = top * lr_.symbol_count(), .stop = ReductionTable::Stop::kNo};
    if (action.kind() == Action::kReduce) return reduction(result, action.value());
    if (action.kind() != Action::kShift || token == kEndToken) return {};
    result.symbol = token;
    result.frame_size = program_.symbols[token].size();
    result.frame_source = result.advance = 1;
    result.loads_token = tokens_.has_work(token);
    return result;
  }

  Step reduction(Step result, RuleId rule) const {
    result.rule = rule;
    result.symbol = lr_.rules[rule].lhs;
    result.pops = lr_.rules[rule].rhs.size();
    result.frame_source = copied_[rule];
    if (copied_[rule] != 0) return result;
    result.frame_source = result.pops + 1;
    result.frame_size = program_.symbols[result.symbol].size();
    result.call_size = table_.rules[rule].call_size;
    return result;
  }

  const LrTable& lr_;
  const AttributeProgram& program_;
  const TokenLoader& tokens_;
  ReductionTable table_;
  std::vector<uint32_t> copied_;  // per rule
  std::vector<std::pair<StateId, StateId>> pairs_;
};

}  // namespace

std::optional<ReductionTable> ReductionTable::build(const LrTable& lr, const AttributeProgram& program,
                                                    const TokenLoader& tokens) {
  bool fits = lr.rules.size() <= UINT16_MAX && lr.symbol_count() <= UINT16_MAX &&
              size_t{lr.state_count()} * lr.symbol_count() <= kMaxTableCells &&
              std::all_of(lr.rules.begin(), lr.rules.end(), [](auto& rule) { return rule.rhs.size() <= kLongestRule; });
  if (!fits) return std::nullopt;
  return ReductionTableBuilder(lr, program, tokens).build();
}

}  // namespace shiftwork::attributes
