// Rules are alike if they differ only in their tokens, and states if their rows do only in alike rules and states.
// Twins have alike cells in every state, so the parser takes the same steps for either, and builds the same fields.
#include "tablegen/lexer/twins.h"

#include <algorithm>
#include <map>

#include "engine/tables/archive.h"

namespace shiftwork {
namespace {

// Fewer fit a scan table as they are, and then derivations can use it too.
constexpr size_t kFewestMerged = 48;
constexpr uint32_t kMostTwinStates = 20'000;

template <class... Members>
std::string key_of(const Members&... members) {
  ArchiveWriter archive;
  archive(members...);
  return archive.take();
}

class Likeness {
 public:
  explicit Likeness(const TableSet& tables) : lr_(tables.lr), of_state_(lr_.state_count()) {
    std::map<std::string, uint32_t> known;
    for (size_t rule = 0; rule < lr_.rules.size(); ++rule) {
      std::vector<SymbolId> rhs = lr_.rules[rule].rhs;
      std::ranges::replace_if(
          rhs, [&](SymbolId symbol) { return symbol < lr_.terminal_count; }, kEndToken);
      std::string key = key_of(lr_.rules[rule].lhs, rhs, tables.values.rules[rule]);
      of_rule_.push_back(known.try_emplace(std::move(key), known.size()).first->second);
    }
    // Without alike rules, no two states that different tokens enter can be alike.
    has_any_ = known.size() + kFewestMerged <= lr_.rules.size();
    for (uint32_t before = 0, count = 1; has_any_ && count != before;) before = std::exchange(count, refine());
  }

  bool has_any() const { return has_any_; }
  // Equal for alike cells.
  uint64_t of_cell(size_t cell) const {
    const Action action = Action::from_bits(lr_.cell_actions[cell]);
    if (action.kind() == Action::kShift) return Action::shift(of_state_[action.value()]).bits();
    return action.kind() == Action::kReduce ? Action::reduce(of_rule_[action.value()]).bits() : action.bits();
  }

 private:
  // Returns the number of kinds of state.
  uint32_t refine() {
    SequenceIndex<uint64_t> rows;
    std::vector<uint32_t> refined;
    std::vector<uint64_t> row;
    for (StateId state = 0; state < lr_.state_count(); ++state) {
      row.assign(1, of_state_[state]);
      for (size_t cell = lr_.row_start[state]; cell < lr_.row_start[state + 1]; ++cell) {
        row.push_back(uint64_t{lr_.cell_symbols[cell]} << 32 | of_cell(cell));
      }
      refined.push_back(rows.insert(row));
    }
    of_state_ = std::move(refined);
    return rows.size();
  }

  const LrTable& lr_;
  std::vector<uint32_t> of_rule_, of_state_;
  bool has_any_ = false;
};

std::vector<std::vector<uint32_t>> find_twins(const PatternSet& set, const TableSet& tables) {
  const LrTable& lr = tables.lr;
  const Likeness likeness(tables);
  if (!likeness.has_any()) return {};
  std::vector<std::vector<uint64_t>> columns(lr.terminal_count);
  for (StateId state = 0; state < lr.state_count(); ++state) {
    for (size_t cell = lr.row_start[state]; cell < lr.row_start[state + 1]; ++cell) {
      if (lr.cell_symbols[cell] >= lr.terminal_count) break;
      columns[lr.cell_symbols[cell]].push_back(uint64_t{state} << 32 | likeness.of_cell(cell));
    }
  }
  std::vector<std::vector<uint32_t>> reserved_from(lr.terminal_count);
  std::vector<bool> is_name(lr.terminal_count);
  for (const ReservedWord& entry : set.reserved) {
    reserved_from[entry.word].push_back(entry.name);
    is_name[entry.name] = true;
  }
  std::map<std::string, std::vector<uint32_t>> sets;
  for (uint32_t token = 0; token < lr.terminal_count; ++token) {
    if (!set.patterns[token].dfa || columns[token].empty() || is_name[token] || tables.framing.terminator(token))
      continue;
    sets[key_of(columns[token], tables.values.tokens[token], reserved_from[token], set.patterns[token].whole_word,
                tables.framing.nesting_of(token))]
        .push_back(token);
  }
  std::vector<std::vector<uint32_t>> twins;
  for (auto& [key, tokens] : sets) {
    if (tokens.size() > 1) twins.push_back(std::move(tokens));
  }
  return twins;
}

// Nothing if another pattern, whose rank lies among theirs, matches a text of theirs: no one rank would then do.
std::optional<Dfa> unite(const PatternSet& set, const std::vector<uint32_t>& twins) {
  auto rank_of = [&](uint32_t pattern) { return set.rank[pattern]; };
  const auto [best, worst] = std::ranges::minmax(twins, {}, rank_of);
  std::vector<bool> is_twin(set.size()), is_rival(set.size());
  for (uint32_t twin : twins) is_twin[twin] = true;
  std::vector<uint32_t> patterns;
  for (uint32_t pattern = 0; pattern < set.size(); ++pattern) {
    if (rank_of(pattern) < rank_of(best) || rank_of(pattern) > rank_of(worst)) continue;
    patterns.push_back(pattern);
    is_rival[pattern] = !is_twin[pattern];
  }

  PatternUnion all(set);
  Dfa dfa{.start = all.start(patterns), .class_count = static_cast<uint32_t>(set.representatives.size())};
  dfa.class_of = set.class_of;
  dfa.next.assign(dfa.class_count, PatternUnion::kDead);
  for (uint32_t state = 1; state < all.size(); ++state) {
    const bool ends = all.accepts_any(state, is_twin);
    if (all.size() > kMostTwinStates || (ends && all.accepts_any(state, is_rival))) return std::nullopt;
    const bool lives = std::ranges::any_of(all.members(state), [&](uint64_t member) { return is_twin[member >> 32]; });
    dfa.accepting.push_back(ends);
    for (uint32_t c = 0; c < dfa.class_count; ++c) dfa.next.push_back(lives ? all.step(state, c) : PatternUnion::kDead);
  }
  return minimize(dfa);
}

}  // namespace

std::optional<PatternSet> merge_twins(const PatternSet& set, const TableSet& tables) {
  const bool reads_derivations = tables.attributes || !tables.values.locals.empty();
  if (set.terminal_count < kFewestMerged || set.has_modes() || reads_derivations || tables.values.verbatim) {
    return std::nullopt;
  }
  PatternSet merged = set;
  size_t spared = 0;
  for (const std::vector<uint32_t>& twins : find_twins(set, tables)) {
    std::optional<Dfa> united = unite(set, twins);
    if (!united) continue;
    for (uint32_t twin : twins) merged.patterns[twin] = {};
    const Pattern& first = set.patterns[twins.front()];
    merged.patterns[twins.front()] = {std::make_shared<Dfa>(std::move(*united)), {}, first.whole_word, first.where};
    spared += twins.size() - 1;
  }
  if (spared < kFewestMerged) return std::nullopt;
  return merged;
}

}  // namespace shiftwork
