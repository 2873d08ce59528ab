#include "engine/attributes/reduction_table.h"

#include <algorithm>

namespace shiftwork::attributes {
namespace {

constexpr size_t kMaxSteps = 1 << 19;

class ReductionTableBuilder {
 public:
  ReductionTableBuilder(const LrTable& lr, const AttributeProgram& program, const TokenLoader& tokens)
      : lr_(lr), program_(program), tokens_(tokens) {}

  std::optional<ReductionTable> build() && {
    if (!displace_rows()) return std::nullopt;
    for (RuleId rule = 0; rule < lr_.rules.size(); ++rule) add_rule(rule);
    table_.steps.resize(taken_.size() * lr_.terminal_count);
    add_steps(0, kNone, 0);
    for (StateId state = 0; state < lr_.state_count(); ++state) {
      for (SymbolId symbol : pushed_by(state)) add_steps(rows_[state] + symbol, state, lr_.at(state, symbol).value());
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

  std::vector<SymbolId> pushed_by(StateId state) const {
    std::vector<SymbolId> symbols;
    LrTable::Row row = lr_.row(state);
    for (size_t i = 0; i < row.symbols.size(); ++i) {
      if (Action::from_bits(row.actions[i]).kind() == Action::kShift) symbols.push_back(row.symbols[i]);
    }
    return symbols;
  }

  // First fit. False if the table would be too large.
  bool displace_rows() {
    taken_.assign(1, true);
    for (StateId state = 0; state < lr_.state_count(); ++state) {
      std::vector<SymbolId> symbols = pushed_by(state);
      uint32_t& row = rows_.emplace_back();
      auto collides = [&](SymbolId symbol) { return row + symbol < taken_.size() && taken_[row + symbol]; };
      while (std::any_of(symbols.begin(), symbols.end(), collides)) ++row;
      for (SymbolId symbol : symbols) {
        if (row + symbol >= taken_.size()) taken_.resize(row + symbol + 1);
        taken_[row + symbol] = true;
      }
      if (taken_.size() * lr_.terminal_count > kMaxSteps) return false;
    }
    return true;
  }

  void add_steps(uint32_t transition, StateId below, StateId top) {
    for (SymbolId token = 0; token < lr_.terminal_count; ++token) {
      table_.steps[transition * lr_.terminal_count + token] = step(below, top, token);
    }
  }

  Step step(StateId below, StateId top, SymbolId token) const {
    Action action = lr_.at(top, token);
    for (uint32_t length = 0; below != kNone && folds(action); ++length) {
      if (length == lr_.symbol_count()) return {};  // a cycle
      top = lr_.at(below, lr_.rules[action.value()].lhs).value();
      action = lr_.at(top, token);
    }
    if (action.kind() == Action::kAccept && token == kEndToken) return {.kind = ReductionTable::Kind::kAccept};
    uint32_t top_row = rows_[top] * lr_.terminal_count;
    if (action.kind() == Action::kReduce) return reduction(top_row, action.value());
    if (action.kind() != Action::kShift || token == kEndToken) return {};
    return {.top_row = top_row,
            .column = token * lr_.terminal_count,
            .frame_source = 1,
            .frame_size = static_cast<uint8_t>(program_.symbols[token].size()),
            .loads_token = tokens_.has_work(token),
            .kind = ReductionTable::Kind::kShift};
  }

  Step reduction(uint32_t top_row, RuleId id) const {
    const LrRule& rule = lr_.rules[id];
    Step result{top_row, rule.lhs * lr_.terminal_count, static_cast<uint16_t>(id)};
    result.kind = ReductionTable::Kind::kReduce;
    result.below = static_cast<int8_t>(-rule.rhs.size());
    result.frame_source = copied_[id];
    if (copied_[id] != 0) return result;
    result.frame_source = rule.rhs.size() + 1;
    result.frame_size = program_.symbols[rule.lhs].size();
    result.call_size = table_.rules[id].call_size;
    return result;
  }

  const LrTable& lr_;
  const AttributeProgram& program_;
  const TokenLoader& tokens_;
  ReductionTable table_;
  std::vector<uint32_t> copied_;  // per rule
  std::vector<uint32_t> rows_;    // per state, in transitions
  std::vector<bool> taken_;       // per transition
};

}  // namespace

std::optional<ReductionTable> ReductionTable::build(const LrTable& lr, const AttributeProgram& program,
                                                    const TokenLoader& tokens) {
  bool fits = lr.rules.size() <= UINT16_MAX &&
              std::all_of(lr.rules.begin(), lr.rules.end(), [](auto& rule) { return rule.rhs.size() <= kLongestRule; });
  if (!fits) return std::nullopt;
  return ReductionTableBuilder(lr, program, tokens).build();
}

}  // namespace shiftwork::attributes
