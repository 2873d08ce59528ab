#include "tablegen/lexer/contexts.h"

#include <algorithm>
#include <set>

#include "engine/drive/reference_parser.h"
#include "engine/tables/scan_table.h"
#include "tablegen/lexer/lexer_builder.h"

namespace shiftwork {
namespace {

constexpr uint32_t kMaxExactContexts = 4000, kMaxTopStateContexts = 1500, kMaxFreeLexerStates = 20'000;

template <class Value>
void sort_unique(std::vector<Value>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

bool repeats_a_state(std::span<const StateId> stack) {
  return std::set<StateId>(stack.begin(), stack.end()).size() != stack.size();
}

// Runs the parser with nothing known of the stack but its top.
class ForgetfulParser {
 public:
  explicit ForgetfulParser(const LrTable& lr) : lr_(lr), predecessors_(lr.state_count()) {
    for (StateId state = 0; state < lr.state_count(); ++state) {
      for (uint32_t bits : lr.row(state).actions) {
        Action action = Action::from_bits(bits);
        if (action.kind() == Action::kShift) predecessors_[action.value()].push_back(state);
      }
    }
  }

  // The states that shifting `token` can lead to from any of `tops`.
  std::vector<StateId> shift(std::span<const StateId> tops, SymbolId token) {
    std::vector<StateId> targets, pending(tops.begin(), tops.end());
    std::vector<bool> seen(lr_.state_count());
    while (!pending.empty()) {
      StateId state = pending.back();
      pending.pop_back();
      if (seen[state]) continue;
      seen[state] = true;
      Action action = lr_.at(state, token);
      if (action.kind() == Action::kShift) targets.push_back(action.value());
      if (action.kind() != Action::kReduce) continue;
      const std::vector<StateId>& reached = after_reduction(state, action.value());
      pending.insert(pending.end(), reached.begin(), reached.end());
    }
    sort_unique(targets);
    return targets;
  }

 private:
  const std::vector<StateId>& after_reduction(StateId state, RuleId rule) {
    auto [entry, is_new] = reductions_.try_emplace({state, rule}, std::vector<StateId>{state});
    std::vector<StateId>& tops = entry->second;
    if (!is_new) return tops;
    for (size_t i = 0; i < lr_.rules[rule].rhs.size(); ++i) {
      std::vector<StateId> below;
      for (StateId top : tops) below.insert(below.end(), predecessors_[top].begin(), predecessors_[top].end());
      sort_unique(below);
      tops = std::move(below);
    }
    for (StateId& top : tops) top = lr_.at(top, lr_.rules[rule].lhs).value();
    sort_unique(tops);
    return tops;
  }

  const LrTable& lr_;
  std::vector<std::vector<StateId>> predecessors_;
  std::map<std::pair<StateId, RuleId>, std::vector<StateId>> reductions_;
};

// Whether some text that starts with a match of a wanted pattern has a better match of an unwanted one.
bool unwanted_pattern_wins(PatternUnion& patterns, uint32_t start, uint32_t class_count,
                           const std::vector<bool>& wanted) {
  std::set<std::pair<uint32_t, bool>> seen{{start, false}};
  std::vector<std::pair<uint32_t, bool>> pending{{start, false}};
  while (!pending.empty()) {
    auto [state, matched] = pending.back();
    pending.pop_back();
    matched = matched || patterns.accepts_any(state, wanted);
    for (bool before_word : {false, true}) {
      uint32_t winner = patterns.accept(state, before_word);
      if (matched && winner != kNone && !wanted[winner]) return true;
    }
    if (patterns.size() > kMaxFreeLexerStates) return true;
    for (uint32_t c = 0; c < class_count; ++c) {
      uint32_t target = patterns.step(state, c);
      if (target != PatternUnion::kDead && seen.emplace(target, matched).second) pending.emplace_back(target, matched);
    }
  }
  return false;
}

}  // namespace

std::optional<LexingContexts> exact_contexts(const PatternSet& set, const TableSet& tables,
                                             std::optional<Unrolling> unrolling) {
  using Step = ReferenceParser::Step;
  const Framing& framing = tables.framing;
  LexingContexts contexts{{}, true};
  ReferenceParser parser(tables.lr, kExactScanDepth);
  SequenceIndex<StateId> stacks;
  stacks.insert(parser.stack());
  for (uint32_t index = 0; index < stacks.size(); ++index) {
    std::vector<StateId> stack(stacks[index].begin(), stacks[index].end());
    if (unrolling ? stacks.size() > unrolling->max_contexts
                  : stacks.size() > kMaxExactContexts || repeats_a_state(stack)) {
      return std::nullopt;
    }
    LexingContext& context = contexts.list.emplace_back(LexingContext{set.skips});
    std::vector<uint32_t> tokens;
    parser.restore(stack);
    for (SymbolId token : parser.expected()) {
      if (token != kEndToken && !set.patterns[token].dfa) continue;
      parser.restore(stack);
      Step step = parser.push(token);
      if (step == Step::kTooDeep) return std::nullopt;
      context.may_end |= step == Step::kAccepted;
      if (step != Step::kShifted) continue;
      tokens.push_back(token);
      if (unrolling && std::ranges::count(parser.stack(), parser.top()) > unrolling->levels) continue;
      context.next[token] = stacks.insert(parser.stack());
    }
    for (const Terminator& terminator : framing.terminators) {
      if (index == 0 || context.may_end) tokens.push_back(terminator.token);
    }
    std::ranges::copy(set.patterns_for(std::move(tokens)), std::back_inserter(context.candidates));
    if (index == 0 && set.gap != kNone) context.candidates.push_back(set.gap);
  }
  return contexts;
}

std::optional<LexingContexts> top_state_contexts(const PatternSet& set, const TableSet& tables) {
  LexingContexts contexts;
  ForgetfulParser parser(tables.lr);
  SequenceIndex<StateId> sets;
  sets.insert({{0}});
  for (uint32_t index = 0; index < sets.size(); ++index) {
    if (sets.size() > kMaxTopStateContexts) return std::nullopt;
    std::vector<StateId> tops(sets[index].begin(), sets[index].end());
    LexingContext& context = contexts.list.emplace_back();
    for (StateId top : tops) {
      std::vector<uint32_t> patterns = lookahead_patterns(set, tables.lr, tables.framing, top);
      context.candidates.insert(context.candidates.end(), patterns.begin(), patterns.end());
      context.may_end |= tables.lr.at(top, kEndToken).kind() != Action::kError;
    }
    std::erase_if(context.candidates, [&](uint32_t pattern) { return !set.patterns[pattern].dfa; });
    sort_unique(context.candidates);
    for (uint32_t token : context.candidates) {
      if (token >= tables.lr.terminal_count) continue;
      std::vector<StateId> targets = parser.shift(tops, token);
      if (!targets.empty()) context.next[token] = sets.insert(targets);
    }
  }
  return contexts;
}

LexingContexts free_contexts(const PatternSet& set, const TableSet& tables) {
  const LrTable& lr = tables.lr;
  LexingContexts contexts;
  std::vector<std::vector<uint32_t>> lookaheads;
  LexingContext anywhere{{}, {}, true};
  for (StateId state = 0; state < lr.state_count(); ++state) {
    lookaheads.push_back(lookahead_patterns(set, lr, tables.framing, state));
    anywhere.candidates.insert(anywhere.candidates.end(), lookaheads.back().begin(), lookaheads.back().end());
  }
  sort_unique(anywhere.candidates);
  // The gap pattern is skipped text that only the start of a record may have, so that needs a context of its own.
  uint32_t inside = set.gap == kNone ? 0 : 1;
  for (uint32_t token : anywhere.candidates) {
    if (token < lr.terminal_count) anywhere.next[token] = inside;
  }
  contexts.list.assign(inside + 1, anywhere);
  std::erase(contexts.list.back().candidates, set.gap);

  if (tables.framing.kind == RecordKind::kElements) return contexts;
  contexts.followers.resize(lr.terminal_count);
  std::vector<bool> seen(lr.state_count());
  for (size_t cell = 0; cell < lr.cell_symbols.size(); ++cell) {
    Action action = Action::from_bits(lr.cell_actions[cell]);
    if (lr.cell_symbols[cell] >= lr.terminal_count || action.kind() != Action::kShift || seen[action.value()]) continue;
    seen[action.value()] = true;
    std::vector<uint32_t>& followers = contexts.followers[lr.cell_symbols[cell]];
    followers.insert(followers.end(), lookaheads[action.value()].begin(), lookaheads[action.value()].end());
  }
  return contexts;
}

bool context_is_irrelevant(const PatternSet& set, const LexingContexts& contexts, const LexingContexts& free) {
  PatternUnion patterns(set);
  uint32_t start = patterns.start(free.list.back().candidates);
  std::set<std::vector<uint32_t>> checked;
  for (const LexingContext& context : contexts.list) {
    if (!checked.insert(context.candidates).second) continue;
    std::vector<bool> wanted(set.size());
    for (uint32_t pattern : context.candidates) wanted[pattern] = true;
    if (unwanted_pattern_wins(patterns, start, static_cast<uint32_t>(set.representatives.size()), wanted)) return false;
  }
  return true;
}

}  // namespace shiftwork
