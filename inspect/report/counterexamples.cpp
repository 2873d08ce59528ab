#include "inspect/report/counterexamples.h"

#include <map>
#include <set>

#include "tablegen/lr/lrk.h"

namespace shiftwork {
namespace {

// In pairs of stacks. Once the total is spent, each conflict still gets a quick look.
constexpr size_t kSearchPerConflict = 100'000, kSearchInTotal = 2'000'000, kQuickSearch = 3'000;
constexpr LrkLimits kLookaheadTrial{20'000, 5'000'000};

// Walks back from a conflict's reductions, through the rules that they can end, to a rule in which the token follows.
class StackFinder {
 public:
  StackFinder(const ParserModel& model, const Conflict& conflict) : model_(model), conflict_(conflict) {}

  Symbols find() {
    for (RuleId rule : conflict_.rules) offer({conflict_.state, model_.items.last_of(rule)}, {kNone, kNone}, 0);
    while (!queue_.empty() && came_from_.size() < kMaxPlaces) {
      auto [place, from, tokens] = queue_.extract(queue_.begin()).mapped();
      if (!came_from_.try_emplace(place, from).second) continue;
      auto [state, item] = place;
      if (item == kNone) return stack_from(place);
      if (model_.items.dot(item) == 0) {
        enter_parents(place, tokens);
        continue;
      }
      uint64_t with_symbol = tokens + model_.shortest.length[model_.symbol_into(state)];
      for (StateId before : model_.predecessors[state]) offer({before, item - 1}, place, with_symbol);
    }
    return model_.fewest_tokens.symbols_to(conflict_.state);
  }

 private:
  static constexpr size_t kMaxPlaces = 5'000;
  using Place = std::pair<StateId, ItemId>;  // the item is kNone once the token is found to follow
  struct Arrival {
    Place place, from;
    uint64_t tokens;
  };

  void offer(Place place, Place from, uint64_t tokens) {
    if (!model_.fewest_tokens.reaches(place.first)) return;
    queue_.emplace(tokens + model_.fewest_tokens.weight(place.first), Arrival{place, from, tokens});
  }

  // The items that expect a nonterminal are those in the kernel of its goto, one step back.
  void enter_parents(Place place, uint64_t tokens) {
    auto [state, item] = place;
    for (ItemId after : model_.state(model_.state(state).target(model_.items.lhs(item))).kernel) {
      BitSets first(1, model_.grammar.terminal_count);
      bool nullable = model_.sets.add_first(model_.items.rest(after), first[0]);
      if (bits::has(first[0], conflict_.token)) return offer({state, kNone}, place, tokens);
      if (nullable) offer({state, after - 1}, place, tokens);
    }
  }

  Symbols stack_from(Place place) const {
    Symbols stack = model_.fewest_tokens.symbols_to(place.first);
    for (Place next = came_from_.at(place); next.first != kNone; next = came_from_.at(next)) {
      if (model_.items.dot(next.second) > 0) stack.push_back(model_.symbol_into(next.first));
    }
    return stack;
  }

  const ParserModel& model_;
  const Conflict& conflict_;
  std::multimap<uint64_t, Arrival> queue_;
  std::map<Place, Place> came_from_;
};

std::vector<ItemId> conflicting_items(const ParserModel& model, const Conflict& conflict) {
  std::vector<ItemId> items;
  for (ItemId item : model.items.closure(model.state(conflict.state).kernel)) {
    if (conflict.shifts && model.items.next(item) == conflict.token) items.push_back(item);
  }
  for (RuleId rule : conflict.rules) items.push_back(model.items.last_of(rule));
  return items;
}

std::optional<Symbols> shortest_input(const ParserModel& model, const Symbols& stack) {
  ExampleTree forest;
  for (SymbolId symbol : stack) forest.push_back({symbol});
  std::optional<ExampleTree> filled = filled_in(model, forest);
  return filled ? std::optional(leaves_of(*filled)) : std::nullopt;
}

// Across methods, a conflict is known by its state's kernel and its token.
using ConflictPlaces = std::set<std::pair<std::vector<ItemId>, SymbolId>>;

bool is_among(const ConflictPlaces& places, const ParserModel& model, const Conflict& conflict) {
  return places.contains({model.state(conflict.state).kernel, conflict.token});
}

bool is_unexplained(const Counterexample& example) {
  return !example.removed_by && !example.removed_by_lookahead && !example.ambiguity;
}

// IELR has a conflict wherever canonical LR(1) has one, so the latter need not be tried.
void try_stronger_methods(const ParserModel& model, std::vector<Counterexample>& examples) {
  for (Method method : {Method::kSlr, Method::kLalr, Method::kIelr}) {
    if (method <= model.method || std::none_of(examples.begin(), examples.end(), is_unexplained)) continue;
    std::optional<LrMachine> machine = machine_within(model.items, method, model.max_states);
    if (!machine) return;
    SettledTable settled = settle_table(model.grammar, *machine);
    ConflictPlaces places;
    for (const Conflict& conflict : settled.conflicts) {
      places.emplace(machine->automaton.states[settled.machine_state[conflict.state]].kernel, conflict.token);
    }
    for (Counterexample& example : examples) {
      if (is_unexplained(example) && !is_among(places, model, example.conflict)) example.removed_by = method;
    }
  }
}

void try_more_lookahead(const ParserModel& model, std::vector<Counterexample>& examples) {
  for (uint32_t k = 2; k <= kMaxLookahead && std::any_of(examples.begin(), examples.end(), is_unexplained); ++k) {
    std::optional<LrkMachine> machine = build_lrk(model.items, k, kLookaheadTrial);
    if (!machine) return;
    ConflictPlaces places;
    for (auto& cells : machine->cells) {
      for (auto& [lookahead, cell] : cells) {
        settle(model.grammar, cell);
        if (cell.is_open()) places.emplace(machine->automaton.states[cell.state].kernel, cell.token);
      }
    }
    for (Counterexample& example : examples) {
      if (is_unexplained(example) && !is_among(places, model, example.conflict)) example.removed_by_lookahead = k;
    }
  }
}

void search_for_ambiguities(const ParserModel& model, std::vector<Counterexample>& examples) {
  size_t total = kSearchInTotal;
  for (Counterexample& example : examples) {
    if (!is_unexplained(example)) continue;
    size_t granted = std::clamp(total, kQuickSearch, kSearchPerConflict), left = granted;
    example.ambiguity = find_ambiguity(model, example.conflict, left);
    total -= std::min(total, granted - left);
  }
}

}  // namespace

std::vector<Counterexample> find_counterexamples(const ParserModel& model, size_t most) {
  std::vector<Counterexample> examples;
  for (const Conflict& conflict : model.settled.conflicts) {
    if (examples.size() == most) break;
    examples.push_back({conflict, conflicting_items(model, conflict), StackFinder(model, conflict).find()});
    if (model.fewest_tokens.reaches(conflict.state))
      examples.back().input = shortest_input(model, examples.back().stack);
  }
  try_stronger_methods(model, examples);
  search_for_ambiguities(model, examples);
  try_more_lookahead(model, examples);
  return examples;
}

}  // namespace shiftwork
