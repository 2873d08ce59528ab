// Two parsers stand in the conflict's state and take its two actions. Both then read the same symbols, nonterminals
// included, and reduce as they please. What lies beneath on their stacks is guessed only when a reduction needs it.
// If their stacks ever become equal, any way to finish the sentence gives it two trees.
#include "inspect/report/ambiguity.h"

#include <functional>
#include <map>
#include <queue>
#include <tuple>

#include "tablegen/analysis/sequence_index.h"

namespace shiftwork {
namespace {

using StateStack = std::vector<StateId>;

struct StackPair {
  std::array<StateStack, 2> stacks;             // with the same bottom state
  std::array<RuleId, 2> owed = {kNone, kNone};  // a reduction that was chosen but is not yet made
  bool second_waits = false;                    // it has chosen to shift the conflict's token
  bool past_token = false;

  std::vector<uint32_t> packed() const {
    std::vector<uint32_t> words{owed[0], owed[1], second_waits, past_token, static_cast<uint32_t>(stacks[0].size())};
    for (const StateStack& stack : stacks) words.insert(words.end(), stack.begin(), stack.end());
    return words;
  }

  static StackPair unpacked(std::span<const uint32_t> words) {
    auto first = words.begin() + 5, second = first + words[4];
    return {{StateStack(first, second), StateStack(second, words.end())},
            {words[0], words[1]},
            words[2] != 0,
            words[3] != 0};
  }

  size_t unshared_entries() const {
    auto [a, b] = std::mismatch(stacks[0].begin(), stacks[0].end(), stacks[1].begin(), stacks[1].end());
    return (stacks[0].end() - a) + (stacks[1].end() - b);
  }
};

// The nodes that finish a sentence from `stack` with the fewest tokens.
ExampleTree shortest_ending(const ParserModel& model, const StateStack& stack) {
  using Top = std::pair<size_t, StateId>;  // a state on the first so many entries of the stack
  std::map<Top, std::pair<Top, ItemId>> reached_by;
  Top start{stack.size() - 1, stack.back()}, top;
  std::multimap<uint64_t, std::tuple<Top, Top, ItemId>> queue{{0, {start, start, kNone}}};
  for (;;) {
    auto entry = queue.extract(queue.begin());
    auto [next, from, finished] = entry.mapped();
    if (!reached_by.try_emplace(next, from, finished).second) continue;
    top = next;
    if (model.state(top.second).accepts) break;
    for (ItemId item : model.state(top.second).kernel) {
      size_t below = top.first - model.items.dot(item);
      Top after{below + 1, model.state(stack[below]).target(model.items.lhs(item))};
      queue.emplace(entry.key() + model.shortest.length_of(model.items.rest(item)), std::tuple(after, top, item));
    }
  }
  ExampleTree nodes;
  for (; top != start; top = reached_by[top].first) {
    ItemId item = reached_by[top].second;
    std::span<const SymbolId> rest = model.items.rest(item);
    nodes.push_back({model.items.lhs(item), model.items.rule(item)});
    for (size_t i = rest.size(); i-- > 0;) nodes.push_back({rest[i]});
  }
  std::reverse(nodes.begin(), nodes.end());
  return nodes;
}

class AmbiguitySearch {
 public:
  AmbiguitySearch(const ParserModel& model, const Conflict& conflict) : model_(model), token_(conflict.token) {
    std::vector<RuleId> choices = conflict.rules;
    if (conflict.shifts) choices.push_back(kNone);
    for (size_t second = choices.size(); second-- > 1;) {
      for (size_t first = 0; first < second && steps_.size() < kMaxStarts; ++first) {
        StateStack stack{conflict.state};
        offer({{stack, stack}, {choices[first], choices[second]}, choices[second] == kNone}, {});
      }
    }
  }

  std::optional<Ambiguity> run(size_t budget) {
    while (!queue_.empty() && tried_ < budget) {
      auto [priority, distance, id, widely] = queue_.top();
      queue_.pop();
      StackPair pair = StackPair::unpacked(pairs_[id]);
      if (has_met(pair)) return replay(id, pair.stacks[0]);
      if (widely) {
        read_any_symbol(id, pair);
      } else if (pair.owed[0] != kNone || pair.owed[1] != kNone) {
        make_reduction(id, pair, pair.owed[0] != kNone ? 0 : 1);
      } else {
        choose_reductions(id, pair);
        read_likely_symbols(id, pair);
        if (pair.past_token) queue_.emplace(priority + kUnlikelyCost, distance, id, true);
      }
    }
    return std::nullopt;
  }

  size_t tried() const { return tried_; }

 private:
  static constexpr size_t kMaxStarts = 32;
  static constexpr size_t kEntriesPerTry = 16;  // so that the budget bounds time and memory, however deep the stacks
  static constexpr uint32_t kUnlikelyCost = 3;

  struct Step {
    uint32_t from = kNone, cost = 0;
    std::array<ExampleNode, 2> nodes = {{{kNone}, {kNone}}};  // what each tree gains, if anything
  };

  void offer(const StackPair& pair, Step step) {
    tried_ += 1 + (pair.stacks[0].size() + pair.stacks[1].size()) / kEntriesPerTry;
    uint32_t id = pairs_.insert(pair.packed());
    if (id < steps_.size() || !model_.fewest_tokens.reaches(pair.stacks[0][0])) return;
    if (step.from != kNone) step.cost += steps_[step.from].cost;
    steps_.push_back(step);
    queue_.emplace(step.cost + pair.unshared_entries(), model_.fewest_tokens.weight(pair.stacks[0][0]), id, false);
  }

  bool has_met(const StackPair& pair) const {
    if (pair.owed[0] != kNone || pair.owed[1] != kNone || pair.stacks[0] != pair.stacks[1]) return false;
    return token_ == kEndToken ? model_.state(pair.stacks[0].back()).accepts : pair.past_token;
  }

  void choose_reductions(uint32_t id, const StackPair& pair) {
    for (size_t side = 0; side < (pair.second_waits ? 1 : 2); ++side) {
      StateId top = pair.stacks[side].back();
      for (RuleId rule : model_.state(top).reductions) {
        if (!pair.past_token && !bits::has(model_.lookaheads(top, rule), token_)) continue;
        StackPair next = pair;
        next.owed[side] = rule;
        if (!pair.second_waits && pair.stacks[0] == pair.stacks[1]) next.owed = {rule, rule};
        make_reduction(id, next, side);
      }
    }
  }

  void make_reduction(uint32_t id, StackPair pair, size_t side) {
    const Rule& rule = model_.grammar.rules[pair.owed[side]];
    StateStack& stack = pair.stacks[side];
    if (stack.size() <= rule.rhs.size()) return guess_state_beneath(id, pair);
    stack.resize(stack.size() - rule.rhs.size());
    stack.push_back(model_.state(stack.back()).target(rule.lhs));
    Step step{id, rule.rhs.empty()};
    step.nodes[side] = {rule.lhs, std::exchange(pair.owed[side], kNone)};
    offer(pair, step);
  }

  void guess_state_beneath(uint32_t id, StackPair pair) {
    StateId bottom = pair.stacks[0][0];
    for (StateStack& stack : pair.stacks) stack.insert(stack.begin(), kNone);
    for (StateId beneath : model_.predecessors[bottom]) {
      pair.stacks[0][0] = pair.stacks[1][0] = beneath;
      offer(pair, {id, 1});
    }
  }

  // Those that carry on a rule which one of the parsers has begun.
  void read_likely_symbols(uint32_t id, const StackPair& pair) {
    if (!pair.past_token) return read(id, pair, token_, 1);
    for (const StateStack& stack : pair.stacks) {
      for (ItemId item : model_.state(stack.back()).kernel) read(id, pair, model_.items.next(item), 1);
    }
  }

  void read_any_symbol(uint32_t id, const StackPair& pair) {
    for (Transition transition : model_.state(pair.stacks[0].back()).transitions) {
      read(id, pair, transition.symbol, 1 + kUnlikelyCost);
    }
  }

  void read(uint32_t id, const StackPair& pair, SymbolId symbol, uint32_t cost) {
    auto action = [&](size_t side) { return model_.settled.table.at(pair.stacks[side].back(), symbol); };
    if (action(0).kind() != Action::kShift || action(1).kind() != Action::kShift) return;
    StackPair next{pair.stacks, pair.owed, false, true};
    for (size_t side = 0; side < 2; ++side) next.stacks[side].push_back(action(side).value());
    offer(next, {id, cost, {{{symbol}, {symbol}}}});
  }

  std::optional<Ambiguity> replay(uint32_t goal, const StateStack& met) const {
    std::vector<uint32_t> path;
    for (uint32_t id = goal; id != kNone; id = steps_[id].from) path.push_back(id);
    std::reverse(path.begin(), path.end());

    Symbols before = model_.fewest_tokens.symbols_to(met[0]);
    StateStack stack{0};
    for (SymbolId symbol : before) stack.push_back(model_.state(stack.back()).target(symbol));
    stack.insert(stack.end(), met.begin() + 1, met.end());
    // A step that adds no node has guessed what lies beneath the previous bottom.
    for (size_t i = path.size(); i-- > 1;) {
      const Step& step = steps_[path[i]];
      if (step.nodes[0].symbol != kNone || step.nodes[1].symbol != kNone) continue;
      before.push_back(model_.symbol_into(StackPair::unpacked(pairs_[step.from]).stacks[0][0]));
    }

    Ambiguity ambiguity{StackPair::unpacked(pairs_[path[0]]).owed, {}, model_.shortest.length_of(before)};
    ExampleTree ending = shortest_ending(model_, stack);
    for (size_t side = 0; side < 2; ++side) {
      ExampleTree tree;
      for (SymbolId symbol : before) tree.push_back({symbol});
      for (uint32_t id : path) {
        if (steps_[id].nodes[side].symbol != kNone) tree.push_back(steps_[id].nodes[side]);
      }
      tree.insert(tree.end(), ending.begin(), ending.end());
      std::optional<ExampleTree> filled = filled_in(model_, tree);
      if (!filled) return std::nullopt;
      ambiguity.trees[side] = std::move(*filled);
    }
    return ambiguity;
  }

  // Priority, tokens before the bottom state, the pair, and whether it is its turn to read unlikely symbols.
  using Entry = std::tuple<size_t, uint64_t, uint32_t, bool>;

  const ParserModel& model_;
  SymbolId token_;
  SequenceIndex<uint32_t> pairs_;
  std::vector<Step> steps_;  // per pair, how it was first reached
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  size_t tried_ = 0;
};

}  // namespace

std::optional<Ambiguity> find_ambiguity(const ParserModel& model, const Conflict& conflict, size_t& budget) {
  AmbiguitySearch search(model, conflict);
  std::optional<Ambiguity> found = search.run(budget);
  budget -= std::min(budget, search.tried());
  return found;
}

}  // namespace shiftwork
