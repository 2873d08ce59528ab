// Runs the LR parser on every stack that a level of brackets can have. Brackets balance within each rule, so no
// reduction reaches below the level's opening bracket before its partner is shifted, and the part of the stack from
// there up is all that matters. If an LR state occurs twice in it, it can grow without bound.
//
// A level may end with many stacks. After minimising, all must lead the enclosing level to one state, which is what
// lets the opening bracket save it.
#include "tablegen/brackets/automaton.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "engine/drive/reference_parser.h"
#include "engine/tables/scan_table.h"
#include "tablegen/brackets/pairs.h"
#include "tablegen/brackets/readings.h"
#include "tablegen/regex/dfa.h"

namespace shiftwork {
namespace {

// These bound the memory of an attempt that is likely to fail.
constexpr size_t kMaxUnminimisedStates = 3000, kMaxUnminimisedCells = 16 * BracketTable::kMaxCells;

class BracketBuilder {
 public:
  // Without `rules`, steps have no events.
  BracketBuilder(const TableSet& tables, const BracketPairs& pairs, ReadingRules* rules)
      : tables_(tables),
        lr_(tables.lr),
        pairs_(pairs),
        rules_(rules),
        width_(lr_.terminal_count),
        parser_(lr_, kMaxLevelHeight),
        entering_symbols_(lr_.state_count(), kNone) {
    for (size_t i = 0; i < lr_.cell_actions.size(); ++i) {
      Action action = Action::from_bits(lr_.cell_actions[i]);
      if (action.kind() == Action::kShift) entering_symbols_[action.value()] = lr_.cell_symbols[i];
    }
  }

  BracketTable build() {
    state_of({{}, {}, kNone});
    state_of({{0}, rules_ ? ReadingRules::start() : Readings(), kNone});
    // Depth first, which meets an unbounded stack sooner.
    while (!pending_.empty()) {
      uint32_t state = pending_.back();
      pending_.pop_back();
      explore(state);
    }
    return pack(minimise());
  }

 private:
  struct Config {
    std::vector<uint32_t> stack;
    Readings readings;
    uint32_t level;                                   // an index into `levels_`, or kNone outside all brackets
    auto operator<=>(const Config&) const = default;  // NOLINT(modernize-use-nullptr)
  };
  struct Cell {
    uint32_t next = 0, events = 0;
    std::vector<uint32_t> after_partner;
    bool valid = false;
  };
  struct Call {
    size_t cell;
    Config caller;
    std::vector<Reading> waiting;
  };
  struct Level {
    std::vector<Call> calls;
    std::vector<Config> exits;
  };

  // What lies between brackets that have closed belongs to another level, and may well repeat this one's states.
  void require_bounded(const std::vector<uint32_t>& stack) const {
    std::vector<uint32_t> own;
    int depth = 0;
    for (size_t i = 1; i < stack.size(); ++i) {
      SymbolId symbol = entering_symbols_[stack[i]];
      depth += symbol < width_ ? pairs_.nesting()[symbol] : 0;
      if (depth > 0) continue;
      auto earlier = std::ranges::find(own, stack[i]);
      if (earlier != own.end()) fail_as_unbounded({earlier, own.end()});
      own.push_back(stack[i]);
    }
  }

  uint32_t state_of(Config config) {
    require_bounded(config.stack);
    auto [found, is_new] = numbers_.try_emplace(std::move(config), configs_.size());
    if (!is_new) return found->second;
    if (configs_.size() == kMaxUnminimisedStates || cells_.size() > kMaxUnminimisedCells) fail_as_too_large();
    configs_.push_back(&found->first);
    cells_.resize(cells_.size() + width_);
    if (found->second != 0) pending_.push_back(found->second);
    return found->second;
  }

  void explore(uint32_t state) {
    const Config& from = *configs_[state];
    const std::vector<StateId> stack(from.stack.begin(), from.stack.end());
    std::map<uint32_t, Readings> successors;
    if (rules_) successors = rules_->successors(from.readings);
    for (SymbolId token : lr_.row(stack.back()).symbols) {
      if (token >= width_) break;
      parser_.restore(stack);
      ReferenceParser::Step step = parser_.push(token);
      if (step == ReferenceParser::Step::kTooDeep) fail_as_too_large();
      if (step != ReferenceParser::Step::kShifted && step != ReferenceParser::Step::kAccepted) continue;
      Config to{{parser_.stack().begin(), parser_.stack().end()}, std::move(successors[token]), from.level};
      size_t cell = size_t{state} * width_ + token;
      const int8_t nesting = pairs_.nesting()[token];
      cells_[cell].valid = true;
      if (rules_) cells_[cell].events = number_of(rules_->settle(to.readings, nesting != 0 || token == kEndToken));
      if (nesting > 0) {
        open(cell, std::move(to));
      } else if (nesting < 0) {
        close(to);
      } else if (token != kEndToken) {
        uint32_t next = state_of(std::move(to));
        cells_[cell].next = next;
      }
    }
  }

  void open(size_t cell, Config caller) {
    Config inner{{caller.stack.back()}, std::exchange(caller.readings, {}), 0};
    caller.stack.pop_back();
    Call call{cell, std::move(caller), rules_ ? rules_->enter(inner.readings) : std::vector<Reading>()};
    inner.level = level_numbers_.try_emplace(inner, levels_.size()).first->second;
    if (inner.level == levels_.size()) levels_.emplace_back();
    Level& level = levels_[inner.level];
    uint32_t next = state_of(std::move(inner));
    cells_[cell].next = next;
    for (const Config& exit : level.exits) resume(call, exit);
    level.calls.push_back(std::move(call));
  }

  void close(const Config& exit) {
    Level& level = levels_.at(exit.level);
    if (std::ranges::count(level.exits, exit) != 0) return;
    level.exits.push_back(exit);
    for (const Call& call : level.calls) resume(call, exit);
  }

  void resume(const Call& call, const Config& exit) {
    Config after = call.caller;
    after.stack.insert(after.stack.end(), exit.stack.begin(), exit.stack.end());
    if (rules_) after.readings = rules_->leave(call.waiting, exit.readings);
    uint32_t state = state_of(std::move(after));
    cells_[call.cell].after_partner.push_back(state);
  }

  uint32_t number_of(const std::vector<ValueEvent>& events) {
    if (events.empty()) return 0;
    auto [entry, is_new] = event_numbers_.try_emplace(events, events_.size());
    if (!is_new) return entry->second;
    events_.insert(events_.end(), events.begin(), events.end());
    events_.emplace_back();
    if (events_.size() > UINT16_MAX || events.size() > INT8_MAX / 2) fail_as_too_large();
    return entry->second;
  }

  std::vector<uint32_t> minimise() const {
    std::map<std::vector<uint32_t>, uint32_t> behaviours;
    std::vector<uint32_t> next, blocks;
    for (size_t state = 0; state < configs_.size(); ++state) {
      std::vector<uint32_t> behaviour{state == 0};
      for (const Cell& cell : std::span(cells_).subspan(state * width_, width_)) {
        behaviour.push_back(cell.valid ? cell.events : kNone);
        next.insert(next.end(), {cell.next, cell.after_partner.empty() ? 0 : cell.after_partner[0]});
      }
      blocks.push_back(behaviours.try_emplace(std::move(behaviour), behaviours.size()).first->second);
    }
    blocks = coarsest_partition(next, 2 * width_, blocks);
    for (size_t cell = 0; cell < cells_.size(); ++cell) {
      const std::vector<uint32_t>& after = cells_[cell].after_partner;
      if (std::ranges::any_of(after, [&](uint32_t state) { return blocks[state] != blocks[after[0]]; })) {
        fail_as_dependent(static_cast<uint32_t>(cell % width_));
      }
    }
    return blocks;
  }

  BracketTable pack(const std::vector<uint32_t>& blocks) const {
    BracketTable table{.nesting = pairs_.nesting(), .events = events_};
    if (rules_) table.outlines = rules_->outlines();
    if ((*std::ranges::max_element(blocks) + size_t{1}) * width_ > BracketTable::kMaxCells) fail_as_too_large();
    auto row_of = [&](uint32_t state) { return static_cast<uint16_t>(blocks[state] * width_); };
    for (size_t state = 0; state < configs_.size(); ++state) {
      if (blocks[state] < table.state_count()) continue;
      table.lr_states.emplace_back(state == 0 ? 0 : configs_[state]->stack.back());
      for (const Cell& cell : std::span(cells_).subspan(state * width_, width_)) {
        BracketStep step = summary_of(cell.events);
        if (cell.valid) step.next = row_of(cell.next != 0 ? cell.next : 1);
        if (!cell.after_partner.empty()) step.saved = row_of(cell.after_partner[0]);
        table.cells.push_back(std::bit_cast<uint64_t>(step));
      }
    }
    for (SymbolId token = 0; token < width_; ++token) table.settles_scan.push_back(settles_scan(table, token));
    return table;
  }

  BracketStep summary_of(uint32_t events) const {
    int rise = 0, dip = 0;
    for (const ValueEvent* event = &events_[events]; event->op != ValueEvent::Op::kEnd; ++event) {
      if (event->label == kKeyLabel) dip = std::min(dip, rise - 1);
      rise += event->op == ValueEvent::Op::kOpen ? 2 : event->op == ValueEvent::Op::kClose ? -2 : 0;
      dip = std::min(dip, rise);
    }
    return {0, 0, static_cast<uint16_t>(events), static_cast<int8_t>(rise), static_cast<int8_t>(dip)};
  }

  // An exact scan follows whole stacks, and any other at most their tops: the token must leave only one of those.
  bool settles_scan(const BracketTable& table, SymbolId token) const {
    if (!tables_.scan) return false;
    if (!tables_.scan->exact) return std::ranges::count(entering_symbols_, token) == 1;
    std::set<uint32_t> targets{0};
    for (uint32_t state = 0; state < table.cells.size(); state += width_) targets.insert(table.step(state, token).next);
    return targets.size() == 2 && std::ranges::count(table.nesting, 0) == width_;
  }

  [[noreturn]] void fail_as_unbounded(std::span<const uint32_t> cycle) const {
    std::vector<SymbolId> symbols;
    for (uint32_t state : cycle) symbols.push_back(entering_symbols_[state]);
    RuleId rule = pairs_.rule_that_piles_up(symbols);
    throw BracketObstacle{(rule == kNone ? "a rule" : describe_rule(lr_, rule)) +
                          " nests without a pair of brackets around it, so the stack has no bound"};
  }

  [[noreturn]] void fail_as_dependent(SymbolId bracket) const {
    auto has_bracket = [&](const LrRule& rule) { return std::ranges::count(rule.rhs, bracket) != 0; };
    auto rule = static_cast<uint32_t>(std::ranges::find_if(lr_.rules, has_bracket) - lr_.rules.begin());
    throw BracketObstacle{fmt::format("what follows the partner of {} depends on what stands between them, as in {}",
                                      lr_.names[bracket], describe_rule(lr_, rule))};
  }

  [[noreturn]] static void fail_as_too_large() { throw BracketObstacle{"its levels have too many states"}; }

  const TableSet& tables_;
  const LrTable& lr_;
  const BracketPairs& pairs_;
  ReadingRules* rules_;
  uint32_t width_;
  ReferenceParser parser_;
  std::vector<SymbolId> entering_symbols_;  // per LR state

  std::map<Config, uint32_t> numbers_, level_numbers_;
  std::vector<const Config*> configs_;
  std::vector<Cell> cells_;
  std::vector<Level> levels_;
  std::vector<uint32_t> pending_;
  std::map<std::vector<ValueEvent>, uint32_t> event_numbers_;
  std::vector<ValueEvent> events_{1};
};

}  // namespace

std::shared_ptr<const BracketTable> build_bracket_table(const TableSet& tables) {
  BracketTable table;
  try {
    BracketPairs pairs(tables.lr);
    table = BracketBuilder(tables, pairs, nullptr).build();
    ReadingRules rules(tables.lr, tables.values);
    table = BracketBuilder(tables, pairs, &rules).build();
  } catch (BracketObstacle& obstacle) {
    table.obstacle = std::move(obstacle.reason);
  }
  return std::make_shared<const BracketTable>(std::move(table));
}

}  // namespace shiftwork
