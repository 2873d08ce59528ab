#include "engine/tables/lr_table.h"

#include "engine/tables/archive.h"

namespace shiftwork {
namespace {

void validate_rules(const LrTable& lr) {
  require_intact(lr.terminal_count > 0 && lr.terminal_count <= UINT16_MAX && lr.terminal_count < lr.names.size() &&
                     lr.aliases.size() == lr.terminal_count,
                 "symbol counts");
  require_intact(!lr.rules.empty() && lr.rules[0].rhs.size() == 2 && lr.rules[0].rhs[0] >= lr.terminal_count,
                 "the start rule");
  for (const LrRule& rule : lr.rules) {
    require_intact(rule.lhs >= lr.terminal_count && rule.lhs < lr.symbol_count(), "a rule's left side");
    for (SymbolId symbol : rule.rhs) require_intact(symbol < lr.symbol_count(), "a rule's right side");
  }
}

void validate_cells(const LrTable& lr) {
  require_intact(
      lr.row_start.size() >= 2 && lr.row_start.front() == 0 && lr.row_start.back() == lr.cell_symbols.size() &&
          lr.cell_symbols.size() == lr.cell_actions.size() && std::is_sorted(lr.row_start.begin(), lr.row_start.end()),
      "LR rows");
  for (StateId state = 0; state < lr.state_count(); ++state) {
    LrTable::Row row = lr.row(state);
    for (size_t i = 0; i < row.symbols.size(); ++i) {
      SymbolId symbol = row.symbols[i];
      Action action = Action::from_bits(row.actions[i]);
      bool valid = symbol < lr.terminal_count;
      if (action.kind() == Action::kShift) {
        valid = symbol != kEndToken && action.value() != 0 && action.value() < lr.state_count();
      } else if (action.kind() == Action::kReduce) {
        valid = valid && action.value() != 0 && action.value() < lr.rules.size();
      } else if (action.kind() == Action::kAccept) {
        valid = symbol == kEndToken;
      }
      require_intact(valid && symbol < lr.symbol_count() && (i == 0 || row.symbols[i - 1] < symbol), "an LR cell");
    }
  }
}

// Walks back from each reduction along every path that can lead to it.
class StackChecker {
 public:
  explicit StackChecker(const LrTable& lr)
      : lr_(lr), predecessors_(lr.state_count()), entered_by_(lr.state_count(), kNone), seen_(lr.state_count()) {
    for (StateId state = 0; state < lr.state_count(); ++state) {
      LrTable::Row row = lr.row(state);
      for (size_t i = 0; i < row.symbols.size(); ++i) {
        Action action = Action::from_bits(row.actions[i]);
        if (action.kind() != Action::kShift) continue;
        SymbolId& symbol = entered_by_[action.value()];
        require_intact(symbol == kNone || symbol == row.symbols[i], "a state entered by two symbols");
        symbol = row.symbols[i];
        predecessors_[action.value()].push_back(state);
      }
    }
  }

  void check(StateId state, Action action) {
    if (action.kind() == Action::kAccept) {
      require_intact(entered_by_[state] == lr_.rules[0].rhs[0] && predecessors_[state] == std::vector<StateId>{0},
                     "the accepting state");
    }
    if (action.kind() != Action::kReduce) return;
    const LrRule& rule = lr_.rules[action.value()];
    tops_.assign(1, state);
    for (size_t i = rule.rhs.size(); i-- > 0;) pop(rule.rhs[i]);
    for (StateId top : tops_) require_intact(lr_.at(top, rule.lhs).kind() == Action::kShift, "a missing goto");
  }

 private:
  void pop(SymbolId symbol) {
    ++round_;
    below_.clear();
    for (StateId top : tops_) {
      require_intact(entered_by_[top] == symbol, "a reduction that does not fit the stack");
      for (StateId state : predecessors_[top]) {
        if (std::exchange(seen_[state], round_) != round_) below_.push_back(state);
      }
    }
    tops_.swap(below_);
  }

  const LrTable& lr_;
  std::vector<std::vector<StateId>> predecessors_;
  std::vector<SymbolId> entered_by_;
  std::vector<uint64_t> seen_;
  uint64_t round_ = 0;
  std::vector<StateId> tops_, below_;
};

}  // namespace

void LrTable::validate() const {
  validate_rules(*this);
  validate_cells(*this);
  StackChecker stacks(*this);
  std::vector<StateId> checked_in(rules.size(), kNone);
  for (StateId state = 0; state < state_count(); ++state) {
    for (uint32_t bits : row(state).actions) {
      Action action = Action::from_bits(bits);
      if (action.kind() == Action::kReduce && std::exchange(checked_in[action.value()], state) == state) continue;
      stacks.check(state, action);
    }
  }
}

}  // namespace shiftwork
