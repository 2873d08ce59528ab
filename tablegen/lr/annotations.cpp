#include "tablegen/lr/annotations.h"

#include "tablegen/analysis/sequence_index.h"
#include "tablegen/lr/conflicts.h"

namespace shiftwork {
namespace {

// What settle() would choose among the contributions that `joins` admits.
template <class Joins>
std::optional<Action> winner(const Grammar& grammar, const Annotation& annotation, Joins joins, bool ties_reduce) {
  std::optional<Action> earliest;
  for (const Contribution& contribution : annotation.contributions) {
    if (!joins(contribution)) continue;
    if (!annotation.shifts) return Action::reduce(contribution.rule);
    Verdict verdict = precedence_verdict(grammar, annotation.token, contribution.rule);
    if (verdict == Verdict::kShift) continue;
    if (verdict == Verdict::kError) return Action();
    if (!earliest) earliest = Action::reduce(contribution.rule);
    if (verdict == Verdict::kReduce || (verdict == Verdict::kTie && ties_reduce)) return earliest;
  }
  return annotation.shifts ? std::optional(Action::shift(0)) : std::nullopt;
}

template <class Joins>
std::optional<ConflictOutcome> outcome_among(const Grammar& grammar, const Annotation& annotation, Joins joins) {
  std::optional<Action> action = winner(grammar, annotation, joins, false);
  if (!action) return std::nullopt;
  return ConflictOutcome{*action, winner(grammar, annotation, joins, true).value_or(*action)};
}

// Two sets of contributions with one outcome have it together too, so it is enough to try each one singly.
bool depends_on_lookaheads(const Grammar& grammar, const Annotation& annotation) {
  auto with = [&](const Contribution* extra) {
    return outcome_among(grammar, annotation, [&](const Contribution& one) { return one.always || &one == extra; });
  };
  std::optional<ConflictOutcome> least = with(nullptr);
  return std::any_of(annotation.contributions.begin(), annotation.contributions.end(),
                     [&](const Contribution& one) { return !one.always && with(&one) != least; });
}

class Annotator {
 public:
  Annotator(const Items& items, const LrAutomaton& lr0, const Lookaheads& lalr, const FollowSources& sources)
      : items_(items),
        lr0_(lr0),
        lalr_(lalr),
        sources_(sources),
        of_kernel_item_(kernel_lookaheads(items, lr0, lalr.of_goto)),
        annotations_(lr0.size()) {}

  std::vector<std::vector<Annotation>> annotate() {
    for (StateId state = 0; state < lr0_.size(); ++state) {
      for (const Conflict& conflict : conflicts_in(items_.grammar(), lr0_, lalr_.of_reduction, state)) {
        record(state, at_conflict(conflict));
      }
    }
    Relation predecessors = lr0_.predecessors();
    while (!pending_.empty()) {
      auto [state, index] = pending_.back();
      pending_.pop_back();
      for (StateId before : predecessors[state]) record(before, moved_back(annotations_[state][index], state, before));
    }
    return std::move(annotations_);
  }

 private:
  Annotation at_conflict(const Conflict& conflict) const {
    Annotation annotation{conflict.token, conflict.shifts, {}};
    for (RuleId rule : conflict.rules) {
      annotation.contributions.push_back({rule, false, {}});
      add_sources(lr0_.states[conflict.state], items_.last_of(rule), conflict.token, annotation.contributions.back());
    }
    return annotation;
  }

  Annotation moved_back(const Annotation& later, StateId state, StateId before) const {
    Annotation annotation{later.token, later.shifts, {}};
    for (const Contribution& contribution : later.contributions) {
      Contribution moved{contribution.rule, contribution.always, {}};
      for (uint32_t index : contribution.kernel_items) {
        add_sources(lr0_.states[before], lr0_.states[state].kernel[index] - 1, later.token, moved);
      }
      std::vector<uint32_t>& indices = moved.kernel_items;
      if (moved.always) indices.clear();
      std::sort(indices.begin(), indices.end());
      indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
      if (moved.always || !indices.empty()) annotation.contributions.push_back(std::move(moved));
    }
    return annotation;
  }

  // Notes what can make `token` a lookahead of `item` in `state`.
  void add_sources(const LrState& state, ItemId item, SymbolId token, Contribution& contribution) const {
    auto add = [&](uint32_t index) {
      if (bits::has(of_kernel_item_[state.first_kernel_item + index], token))
        contribution.kernel_items.push_back(index);
    };
    if (items_.in_kernel(item)) return add(state.kernel_index(item));
    GotoId id = state.goto_on(items_.lhs(item));
    if (bits::has(sources_.always[id], token)) {
      contribution.always = true;
    } else {
      bits::for_each(sources_.kernel_items[id], add);
    }
  }

  void record(StateId state, Annotation annotation) {
    if (!depends_on_lookaheads(items_.grammar(), annotation)) return;
    key_ = {state, annotation.token, annotation.shifts};
    for (const Contribution& contribution : annotation.contributions) {
      key_.push_back(contribution.rule);
      key_.insert(key_.end(), contribution.kernel_items.begin(), contribution.kernel_items.end());
      key_.push_back(kNone);
    }
    uint32_t known = seen_.size();
    if (seen_.insert(key_) < known) return;
    if (seen_.total_length() > kMaxAnnotationWords) {
      throw Error(Error::Kind::kLimit, items_.grammar().file +
                                           ": the conflicts are too entangled for IELR; resolve some of those that "
                                           "--method lalr shows, or use --method lr1");
    }
    pending_.emplace_back(state, annotations_[state].size());
    annotations_[state].push_back(std::move(annotation));
  }

  // The number of annotations can be exponential in the size of an ambiguous grammar.
  static constexpr size_t kMaxAnnotationWords = 30'000'000;

  const Items& items_;
  const LrAutomaton& lr0_;
  const Lookaheads& lalr_;
  const FollowSources& sources_;
  BitSets of_kernel_item_;
  std::vector<std::vector<Annotation>> annotations_;
  std::vector<std::pair<StateId, size_t>> pending_;  // not yet carried back to the predecessors
  SequenceIndex<uint32_t> seen_;
  std::vector<uint32_t> key_;
};

}  // namespace

std::optional<ConflictOutcome> Annotation::outcome(const Grammar& grammar, const BitSets& lookaheads) const {
  return outcome_among(grammar, *this, [&](const Contribution& one) {
    return one.always || std::any_of(one.kernel_items.begin(), one.kernel_items.end(),
                                     [&](uint32_t index) { return bits::has(lookaheads[index], token); });
  });
}

std::vector<std::vector<Annotation>> annotate_states(const Items& items, const LrAutomaton& lr0, const Lookaheads& lalr,
                                                     const FollowSources& sources) {
  return Annotator(items, lr0, lalr, sources).annotate();
}

}  // namespace shiftwork
