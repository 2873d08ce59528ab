#include "inspect/report/trace.h"

#include <fmt/format.h>

#include <set>

#include "engine/drive/reference_parser.h"
#include "inspect/report/wording.h"
#include "tablegen/analysis/ll1.h"
#include "tablegen/lr/construction.h"
#include "tablegen/lr/lrk.h"

namespace shiftwork {
namespace {

constexpr size_t kShownEntries = 12;  // of the stack, and of the input
constexpr size_t kMaxTraceSteps = 2'000'000;
constexpr uint64_t kTraceWorkPerState = 1000;

SymbolId token_at(const TraceSentence& sentence, size_t position) {
  return position < sentence.size() ? sentence[position].symbol : SymbolId{kEndToken};
}

std::string top_entries(const std::vector<std::string>& stack) {
  if (stack.size() <= kShownEntries) return join_words(stack);
  return "... " + join_words(std::span(stack).last(kShownEntries));
}

std::string unexpected_text(const Grammar& grammar, const TraceSentence& sentence, size_t position,
                            const std::vector<std::string>& expected) {
  SymbolId token = token_at(sentence, position);
  std::string found =
      token == kNone ? sentence[position].text + " is no token" : "unexpected " + grammar.symbols[token].name;
  return expected.empty() ? found : found + "; expected " + join_words(expected, ", ");
}

void check_trace_length(const std::vector<TraceStep>& steps) {
  if (steps.size() < kMaxTraceSteps) return;
  throw Error(Error::Kind::kLimit, fmt::format("a trace may have at most {} steps", kMaxTraceSteps));
}

class LrTracer : public Tracer {
 public:
  explicit LrTracer(const Grammar& grammar) : grammar_(grammar) {}

  std::vector<TraceStep> trace(const TraceSentence& sentence) const final {
    std::vector<TraceStep> steps;
    std::vector<StateId> states{0};
    std::vector<std::string> entries{"0"};
    // The depths and states since the last shift, as long as nothing beneath them has changed.
    std::set<std::pair<size_t, StateId>> seen;
    size_t position = 0, depth_at_shift = 1;
    for (;; check_trace_length(steps)) {
      Action action = decide(states.back(), sentence, position);
      TraceStep& step =
          steps.emplace_back(TraceStep{TraceStep::kError, top_entries(entries), position, action.value()});
      seen.erase(seen.upper_bound({states.size(), kNone}), seen.end());
      if (!seen.emplace(states.size(), states.back()).second || states.size() > depth_at_shift + state_count()) {
        step.message = "the grammar's resolved conflicts lead to endless reductions";
        return steps;
      }
      if (action.kind() == Action::kError) step.message = describe_error(states.back(), sentence, position);
      if (action.kind() == Action::kAccept) step.kind = TraceStep::kAccept;
      if (action.kind() == Action::kError || action.kind() == Action::kAccept) return steps;

      SymbolId symbol = token_at(sentence, position);
      if (action.kind() == Action::kShift) {
        step.kind = TraceStep::kShift;
        ++position;
        seen.clear();
        depth_at_shift = states.size() + 1;
      } else {
        step.kind = TraceStep::kReduce;
        symbol = grammar_.rules[action.value()].lhs;
        states.resize(states.size() - grammar_.rules[action.value()].rhs.size());
        entries.resize(states.size());
      }
      states.push_back(target(states.back(), symbol));
      entries.push_back(fmt::format("{} {}", grammar_.symbols[symbol].name, states.back()));
    }
  }

 protected:
  virtual size_t state_count() const = 0;
  virtual Action decide(StateId state, const TraceSentence& sentence, size_t position) const = 0;
  virtual StateId target(StateId state, SymbolId symbol) const = 0;
  virtual std::string describe_error(StateId state, const TraceSentence& sentence, size_t position) const = 0;

  const Grammar& grammar_;
};

class TableTracer final : public LrTracer {
 public:
  TableTracer(const Grammar& grammar, SettledTable settled) : LrTracer(grammar), table_(std::move(settled.table)) {
    conflicts = settled.conflicts.size();
  }

 private:
  size_t state_count() const override { return table_.state_count(); }
  Action decide(StateId state, const TraceSentence& sentence, size_t position) const override {
    return table_.at(state, token_at(sentence, position));
  }
  StateId target(StateId state, SymbolId symbol) const override { return table_.at(state, symbol).value(); }

  // The reductions just made may have hidden some choices, so this asks the stack as it was before them.
  std::string describe_error(StateId, const TraceSentence& sentence, size_t position) const override {
    ReferenceParser parser(table_, UINT64_MAX);
    for (size_t i = 0; i < position; ++i) parser.push(sentence[i].symbol);
    return unexpected_text(grammar_, sentence, position, names_of(grammar_, parser.expected()));
  }

  LrTable table_;
};

class LrkTracer final : public LrTracer {
 public:
  LrkTracer(const Grammar& grammar, LrkMachine machine)
      : LrTracer(grammar), k_(machine.k), automaton_(std::move(machine.automaton)), actions_(automaton_.size()) {
    for (StateId state = 0; state < automaton_.size(); ++state) {
      for (auto& [lookahead, cell] : machine.cells[state]) {
        Action action = settle(grammar, cell);
        conflicts += cell.is_open();
        if (action.kind() == Action::kShift) action = Action::shift(automaton_.states[state].target(cell.token));
        if (action.kind() != Action::kError) actions_[state].emplace(lookahead, action);
      }
    }
  }

 private:
  LookaheadString lookahead_at(const TraceSentence& sentence, size_t position) const {
    LookaheadString tokens;
    for (size_t i = position; i < position + k_ && i <= sentence.size(); ++i) tokens.push_back(token_at(sentence, i));
    return tokens;
  }

  size_t state_count() const override { return automaton_.size(); }
  Action decide(StateId state, const TraceSentence& sentence, size_t position) const override {
    auto found = actions_[state].find(lookahead_at(sentence, position));
    return found == actions_[state].end() ? Action() : found->second;
  }
  StateId target(StateId state, SymbolId symbol) const override { return automaton_.states[state].target(symbol); }

  // Blames the first token of the lookahead at which it parts from all that the state knows.
  std::string describe_error(StateId state, const TraceSentence& sentence, size_t position) const override {
    LookaheadString found = lookahead_at(sentence, position);
    std::map<size_t, std::set<SymbolId>> expected_after;
    for (const auto& [known, action] : actions_[state]) {
      auto parting = std::mismatch(known.begin(), known.end(), found.begin(), found.end()).first;
      expected_after[parting - known.begin()].insert(*parting);
    }
    if (expected_after.empty()) return unexpected_text(grammar_, sentence, position, {});
    const auto& [offset, tokens] = *expected_after.rbegin();
    return unexpected_text(grammar_, sentence, position + offset,
                           names_of(grammar_, Symbols(tokens.begin(), tokens.end())));
  }

  uint32_t k_;
  LrAutomaton automaton_;
  std::vector<std::map<LookaheadString, Action>> actions_;
};

class Ll1Tracer final : public Tracer {
 public:
  explicit Ll1Tracer(const Grammar& grammar)
      : grammar_(grammar), rules_of_(rules_by_left_side(grammar)), sets_(grammar), table_(grammar, sets_) {
    conflicts = table_.conflicts.size();
  }

  std::vector<TraceStep> trace(const TraceSentence& sentence) const override {
    std::vector<TraceStep> steps;
    Symbols stack{kEndToken, grammar_.start()};
    std::vector<std::string> entries = names_of(grammar_, stack), expected = first_tokens(stack);
    // The nonterminals being expanded since the last match, each with the depth beneath it.
    std::vector<std::pair<SymbolId, size_t>> open;
    for (size_t position = 0;; check_trace_length(steps)) {
      SymbolId token = token_at(sentence, position), top = stack.back();
      TraceStep& step =
          steps.emplace_back(TraceStep{TraceStep::kError, top_entries(entries), position, select(top, token)});
      stack.pop_back();
      entries.pop_back();
      std::erase_if(open, [&](const auto& entry) { return entry.second > stack.size(); });
      if (top == token) {
        step.kind = token == kEndToken ? TraceStep::kAccept : TraceStep::kMatch;
        ++position;
        expected = first_tokens(stack);
        open.clear();
      } else if (step.value == kNone) {
        step.message = unexpected_text(grammar_, sentence, position, expected);
      } else if (std::any_of(open.begin(), open.end(), [&](const auto& entry) { return entry.first == top; })) {
        step.message = grammar_.symbols[top].name + " is left-recursive, so a top-down parser would expand it forever";
      } else {
        step.kind = TraceStep::kExpand;
        open.emplace_back(top, stack.size());
        const Symbols& rhs = grammar_.rules[step.value].rhs;
        stack.insert(stack.end(), rhs.rbegin(), rhs.rend());
        while (entries.size() < stack.size()) entries.push_back(grammar_.symbols[stack[entries.size()]].name);
      }
      if (step.kind == TraceStep::kError || step.kind == TraceStep::kAccept) return steps;
    }
  }

 private:
  // The earliest rule that the token selects, or kNone.
  RuleId select(SymbolId symbol, SymbolId token) const {
    for (RuleId rule : rules_of_[symbol]) {
      if (token != kNone && bits::has(table_.predict[rule], token)) return rule;
    }
    return kNone;
  }

  std::vector<std::string> first_tokens(const Symbols& stack) const {
    BitSets tokens(1, grammar_.terminal_count);
    for (size_t i = stack.size(); i > 0 && sets_.add_first({&stack[i - 1], 1}, tokens[0]);) --i;
    return names_of(grammar_, bits::members<SymbolId>(tokens[0]));
  }

  const Grammar& grammar_;
  Relation rules_of_;
  SymbolSets sets_;
  Ll1Table table_;
};

std::string remaining_text(const TraceSentence& sentence, size_t position) {
  size_t end = std::min(sentence.size(), position + kShownEntries);
  std::string text;
  for (size_t i = position; i < end; ++i) text += sentence[i].text + " ";
  return text + (end < sentence.size() ? "..." : "$end");
}

std::string action_text(const Grammar& grammar, const TraceStep& step) {
  switch (step.kind) {
    case TraceStep::kShift: return fmt::format("shift {}", step.value);
    case TraceStep::kReduce: return fmt::format("reduce by rule {}, {}", step.value, grammar.rule_text(step.value));
    case TraceStep::kExpand: return fmt::format("expand by rule {}, {}", step.value, grammar.rule_text(step.value));
    case TraceStep::kMatch: return "match";
    case TraceStep::kAccept: return "accept";
    default: return "error: " + step.message;
  }
}

}  // namespace

std::unique_ptr<Tracer> make_tracer(const Grammar& grammar, std::string_view method, uint32_t max_states) {
  if (method == "ll1") return std::make_unique<Ll1Tracer>(grammar);
  Items items(grammar);
  if (std::optional<Method> named = method_named(method)) {
    return std::make_unique<TableTracer>(grammar, settle_table(grammar, build_machine(items, *named, max_states)));
  }
  if (method != "lr2" && method != "lr3")
    throw Error(Error::Kind::kUsage, fmt::format("there is no method {}", method));
  uint32_t k = method == "lr2" ? 2 : 3;
  std::optional<LrkMachine> machine = build_lrk(items, k, {max_states, kTraceWorkPerState * max_states});
  if (!machine) {
    throw Error(
        Error::Kind::kLimit,
        fmt::format("{}: the LR({}) automaton is too large; raise the limit with --max-states", grammar.file, k));
  }
  return std::make_unique<LrkTracer>(grammar, std::move(*machine));
}

std::string trace_text(const Grammar& grammar, const TraceSentence& sentence, const std::vector<TraceStep>& steps) {
  std::vector<std::vector<std::string>> rows{{"step", "stack", "input", "action"}};
  for (const TraceStep& step : steps) {
    rows.push_back(
        {std::to_string(rows.size()), step.stack, remaining_text(sentence, step.position), action_text(grammar, step)});
  }
  return in_columns(rows);
}

}  // namespace shiftwork
