#include "tablegen/lr/lrk.h"

#include <bit>
#include <iterator>

#include "tablegen/analysis/sequence_index.h"
#include "tablegen/analysis/symbol_sets.h"

namespace shiftwork {
namespace {

// A string of tokens in one word: sixteen bits each, from the lowest, holding the token plus one.
using PackedString = uint64_t;
using StringSet = std::vector<PackedString>;  // sorted

uint32_t packed_length(PackedString string) { return (std::bit_width(string) + 15) / 16; }

LookaheadString unpacked(PackedString string) {
  LookaheadString tokens;
  for (; string != 0; string >>= 16) tokens.push_back((string & 0xFFFF) - 1);
  return tokens;
}

class LrkBuilder {
 public:
  LrkBuilder(const Items& items, uint32_t k, const LrkLimits& limits)
      : items_(items), grammar_(items.grammar()), k_(k), limits_(limits), first_of_rest_(items.size()) {}

  std::optional<LrkMachine> build() {
    compute_first_sets();
    machine_.k = k_;
    keys_.insert(std::vector<uint32_t>{0, sets_.insert(StringSet{0})});
    while (machine_.automaton.size() < keys_.size() && !(limits_.stop_at_conflict && machine_.has_conflict)) {
      add_state(closure(keys_[machine_.automaton.size()]));
      if (exhausted() || keys_.size() > limits_.max_states) return std::nullopt;
    }
    return std::move(machine_);
  }

 private:
  using ItemSet = std::map<ItemId, StringSet>;

  // From then on the sets are incomplete, and the result is thrown away.
  bool exhausted() const { return work_ > limits_.max_work; }

  StringSet concatenated(const StringSet& heads, const StringSet& tails) {
    StringSet joined;
    for (PackedString head : heads) {
      uint32_t length = packed_length(head);
      work_ += length == k_ ? 1 : tails.size();
      if (exhausted()) return {};
      if (length == k_) {
        joined.push_back(head);
        continue;
      }
      for (PackedString tail : tails) joined.push_back((head | tail << 16 * length) & ((uint64_t{1} << 16 * k_) - 1));
    }
    std::sort(joined.begin(), joined.end());
    joined.erase(std::unique(joined.begin(), joined.end()), joined.end());
    return joined;
  }

  bool unite(StringSet& set, const StringSet& other) {
    StringSet both;
    std::set_union(set.begin(), set.end(), other.begin(), other.end(), std::back_inserter(both));
    work_ += both.size() / 8 + 1;
    set.swap(both);
    return set.size() > both.size();
  }

  void compute_first_sets() {
    std::vector<StringSet> first(grammar_.symbols.size());
    for (SymbolId token = 0; token < grammar_.terminal_count; ++token) first[token] = {token + 1};
    std::span<const Rule> rules = useful_rules(grammar_);
    for (bool grew = true; std::exchange(grew, false) && !exhausted();) {
      for (RuleId rule = static_cast<RuleId>(rules.size()); rule-- > 0;) {
        ItemId item = items_.last_of(rule);
        for (first_of_rest_[item] = {0}; item > items_.first_of(rule); --item) {
          first_of_rest_[item - 1] = concatenated(first[items_.next(item - 1)], first_of_rest_[item]);
        }
        grew |= unite(first[rules[rule].lhs], first_of_rest_[item]);
      }
    }
  }

  // A key is a kernel: each item, followed by the number of its set of lookaheads.
  ItemSet closure(std::span<const uint32_t> key) {
    ItemSet closed;
    std::vector<ItemId> changed;
    for (size_t i = 0; i < key.size(); i += 2) {
      closed[key[i]].assign(sets_[key[i + 1]].begin(), sets_[key[i + 1]].end());
      changed.push_back(key[i]);
    }
    for (size_t next = 0; next < changed.size() && !exhausted(); ++next) {
      ItemId item = changed[next];
      SymbolId symbol = items_.next(item);
      if (symbol == kNone || grammar_.is_terminal(symbol)) continue;
      StringSet follow = concatenated(first_of_rest_[item + 1], closed[item]);
      for (RuleId rule : items_.rules_of(symbol)) {
        if (!unite(closed[items_.first_of(rule)], follow)) break;  // a nonterminal's rules share one set
        changed.push_back(items_.first_of(rule));
      }
    }
    return closed;
  }

  void add_state(const ItemSet& closed) {
    LrState state;
    std::map<SymbolId, std::vector<uint32_t>> target_keys;
    machine_.cells.emplace_back();
    for (const auto& [item, lookaheads] : closed) {
      SymbolId symbol = items_.next(item);
      if (items_.in_kernel(item)) state.kernel.push_back(item);
      if (symbol == kNone) {
        state.reductions.push_back(items_.rule(item));
        claim(lookaheads, items_.rule(item));
        continue;
      }
      if (grammar_.is_terminal(symbol)) claim(concatenated(first_of_rest_[item], lookaheads), kNone);
      if (symbol == kEndToken) {
        state.accepts = true;
      } else {
        std::vector<uint32_t>& key = target_keys[symbol];
        key.insert(key.end(), {item + 1, sets_.insert(lookaheads)});
      }
    }
    for (const auto& [symbol, key] : target_keys) {
      state.transitions.push_back({symbol, keys_.insert(key)});
      state.shift_count += grammar_.is_terminal(symbol);
    }
    machine_.automaton.add(std::move(state));
  }

  // For a reduction by `rule`, or with kNone for a shift.
  void claim(const StringSet& lookaheads, RuleId rule) {
    constexpr uint64_t kWorkPerCell = 20;
    work_ += kWorkPerCell * lookaheads.size();
    if (exhausted()) return;
    for (PackedString lookahead : lookaheads) {
      LookaheadString tokens = unpacked(lookahead);
      Conflict unclaimed{machine_.automaton.size(), tokens[0], false, {}};
      Conflict& cell = machine_.cells.back().try_emplace(std::move(tokens), unclaimed).first->second;
      if (rule == kNone) {
        cell.shifts = true;
      } else {
        cell.rules.push_back(rule);
      }
      machine_.has_conflict |= cell.is_open();
    }
  }

  const Items& items_;
  const Grammar& grammar_;
  uint32_t k_;
  LrkLimits limits_;
  uint64_t work_ = 0;
  std::vector<StringSet> first_of_rest_;  // per item
  SequenceIndex<PackedString> sets_;
  SequenceIndex<uint32_t> keys_;
  LrkMachine machine_;
};

}  // namespace

std::optional<LrkMachine> build_lrk(const Items& items, uint32_t k, const LrkLimits& limits) {
  return LrkBuilder(items, k, limits).build();
}

}  // namespace shiftwork
