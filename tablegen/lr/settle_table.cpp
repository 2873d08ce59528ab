#include <bit>

#include "tablegen/lr/construction.h"

namespace shiftwork {
namespace {

class TableSettler {
 public:
  TableSettler(const Grammar& grammar, const LrMachine& machine)
      : grammar_(grammar),
        machine_(machine),
        overrides_(machine.automaton.size()),
        open_(machine.automaton.size()),
        number_(machine.automaton.size(), kNone),
        row_(grammar.terminal_count),
        filled_(1, grammar.terminal_count) {}

  SettledTable settle_all() {
    settle_reachable_states();
    number_states();
    copy_symbols_and_rules();
    reserve_cells();
    result_.table.row_start.push_back(0);
    for (StateId state : result_.machine_state) {
      append_row(state);
      for (Conflict& conflict : open_[state]) {
        conflict.state = number_[state];
        result_.shift_reduce += conflict.shift_reduce();
        result_.reduce_reduce += conflict.reduce_reduce();
        result_.conflicts.push_back(std::move(conflict));
      }
    }
    return std::move(result_);
  }

 private:
  struct Override {
    SymbolId token;
    Action action;
  };

  void settle_reachable_states() {
    std::vector<StateId>& reached = result_.machine_state;
    auto reach = [&](StateId state) {
      if (std::exchange(number_[state], 0) == kNone) reached.push_back(state);
    };
    for (StateId state = 0; state < (grammar_.keep_unreachable_states ? number_.size() : 1); ++state) reach(state);
    BitSets lost_shifts(1, grammar_.symbols.size());
    for (size_t next = 0; next < reached.size(); ++next) {
      StateId state = reached[next];
      bits::clear(lost_shifts[0]);
      for (Conflict& conflict : conflicts_in(grammar_, machine_.automaton, machine_.lookaheads, state)) {
        overrides_[state].push_back({conflict.token, settle(grammar_, conflict)});
        if (!conflict.shifts) bits::add(lost_shifts[0], conflict.token);
        if (conflict.is_open()) open_[state].push_back(std::move(conflict));
      }
      for (Transition transition : machine_.automaton.states[state].transitions) {
        if (!bits::has(lost_shifts[0], transition.symbol)) reach(transition.target);
      }
    }
  }

  void number_states() {
    std::sort(result_.machine_state.begin(), result_.machine_state.end());
    StateId next = 0;
    for (StateId state : result_.machine_state) number_[state] = next++;
  }

  void copy_symbols_and_rules() {
    LrTable& table = result_.table;
    table.terminal_count = grammar_.terminal_count;
    for (const Symbol& symbol : grammar_.symbols) table.names.push_back(symbol.name);
    for (SymbolId token = 0; token < table.terminal_count; ++token) {
      table.aliases.push_back(grammar_.symbols[token].alias);
    }
    for (const Rule& rule : grammar_.rules) table.rules.push_back({rule.lhs, rule.rhs, rule.where.line});
  }

  void reserve_cells() {
    size_t cells = 1;
    for (StateId id : result_.machine_state) {
      const LrState& state = machine_.automaton.states[id];
      cells += state.transitions.size();
      for (size_t i = 0; i < state.reductions.size(); ++i) {
        for (uint64_t word : machine_.lookaheads[state.first_reduction + i]) cells += std::popcount(word);
      }
    }
    if (cells >= kNone) throw Error(Error::Kind::kLimit, grammar_.file + ": the table has too many cells");
    result_.table.cell_symbols.reserve(cells);
    result_.table.cell_actions.reserve(cells);
  }

  void append_row(StateId id) {
    const LrState& state = machine_.automaton.states[id];
    bits::clear(filled_[0]);
    for (size_t i = 0; i < state.reductions.size(); ++i) {
      ConstBitRow tokens = machine_.lookaheads[state.first_reduction + i];
      bits::unite(filled_[0], tokens);
      bits::for_each(tokens, [&](SymbolId token) { row_[token] = Action::reduce(state.reductions[i]); });
    }
    add_shifted_tokens(state, filled_[0]);
    for (Transition shift : state.shifts()) row_[shift.symbol] = Action::shift(number_[shift.target]);
    if (state.accepts) row_[kEndToken] = Action::accept();
    for (auto [token, action] : overrides_[id]) {
      if (action.kind() != Action::kShift) row_[token] = action;
    }
    bits::for_each(filled_[0], [&](SymbolId token) { append_cell(token, row_[token]); });
    for (auto [symbol, target] : state.gotos()) append_cell(symbol, Action::shift(number_[target]));
    result_.table.row_start.push_back(static_cast<uint32_t>(result_.table.cell_symbols.size()));
  }

  void append_cell(SymbolId symbol, Action action) {
    result_.table.cell_symbols.push_back(symbol);
    result_.table.cell_actions.push_back(action.bits());
  }

  const Grammar& grammar_;
  const LrMachine& machine_;
  std::vector<std::vector<Override>> overrides_;  // these three are per state of the machine
  std::vector<std::vector<Conflict>> open_;
  std::vector<StateId> number_;
  std::vector<Action> row_;
  BitSets filled_;
  SettledTable result_;
};

}  // namespace

SettledTable settle_table(const Grammar& grammar, const LrMachine& machine) {
  return TableSettler(grammar, machine).settle_all();
}

}  // namespace shiftwork
