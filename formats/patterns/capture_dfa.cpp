// The subset construction over *ordered* lists of NFA states. PCRE2 tries the ways of matching one after another and
// keeps the first that succeeds; a state here holds those that are still alive, in the same order, and the first to
// have matched at the line's end is PCRE2's.
//
// That stays true if the tail of a list is dropped, except that failure then proves nothing. All that is hard is done
// so: the end of an atomic group drops every later way, as does a character outside ASCII that a set may or may not
// have, and lists are cut to a few histories to keep the table small. A line that needed a dropped way goes to PCRE2.
#include "formats/patterns/capture_dfa.h"

#include <algorithm>
#include <bit>

#include "tablegen/analysis/sequence_index.h"
#include "tablegen/lexer/minimize_scan.h"

namespace shiftwork {
namespace {

struct DfaBudget {
  bool searches;
  uint32_t histories, states;
};

class CaptureDfaBuilder {
 public:
  CaptureDfaBuilder(const OrderedNfa& nfa, DfaBudget budget, bool tells_failures)
      : nfa_(nfa), budget_(budget), tells_failures_(tells_failures), visited_(nfa.states.size()) {}

  std::optional<CaptureTable> build() {
    find_classes();
    states_.insert(std::vector<uint32_t>{kUnsure});
    bool unsure = !tells_failures_ || !(budget_.searches || nfa_.is_anchored);
    scan_.start = states_.insert(
        std::vector<uint32_t>{unsure ? kUnsure : 0, budget_.searches ? nfa_.search_start : nfa_.start, 0});
    for (uint32_t state = 0; state < states_.size(); ++state) {
      add_row(state);
      if (states_.size() > budget_.states || kFirstTokenMark + marks_.size() + end_marks_.size() > kBlankEndMark)
        return {};
    }
    scan_.marks.resize(256);
    scan_.first_end_mark = static_cast<uint8_t>(kBlankEndMark - end_marks_.size());
    CaptureTable table{minimize_scan_table(scan_), std::vector<std::vector<CaptureTable::Origin>>(256)};
    for (uint32_t i = 0; i < marks_.size(); ++i) table.origins[kFirstTokenMark + i] = origins_of(marks_[i]);
    for (uint32_t i = 0; i < end_marks_.size(); ++i) table.origins[kBlankEndMark - 1 - i] = origins_of(end_marks_[i]);
    return table;
  }

 private:
  using Op = OrderedNfa::Op;

  // A state is a word with a bit for each look that the last character is in, and then pairs of NFA state and history.
  static constexpr uint32_t kUnsure = 1U << 31;
  static constexpr uint32_t kLineEndClass = 0, kTrailingByteClass = 1, kFirstClass = 2;

  using Classes = std::bitset<AsciiSet::kOthers + 1>;

  struct Way {
    uint32_t state, history, tags;  // `tags` counts in tag_lists_
  };
  struct Closure {
    std::vector<Way> ways;
    bool dropped_any = false;
  };

  void find_classes() {
    SequenceIndex<uint8_t> signatures;
    scan_.class_of.assign(256, kTrailingByteClass);
    for (uint32_t code = 0; code <= AsciiSet::kOthers; ++code) {
      std::vector<uint8_t> signature{code == AsciiSet::kOthers};
      uint32_t looks = 0;
      for (const AsciiSet& set : nfa_.sets) signature.push_back(set.members[code]);
      for (size_t i = 0; i < nfa_.looks.size(); ++i) {
        signature.push_back(nfa_.looks[i].members[code]);
        looks |= uint32_t{signature.back()} << i;
      }
      uint32_t index = signatures.insert(signature);
      if (index == classes_.size()) classes_.push_back({code, looks});
      auto first = scan_.class_of.begin() + (code < AsciiSet::kOthers ? code : 0xC0);
      std::fill_n(first, code < AsciiSet::kOthers ? 1 : 0x40, kFirstClass + index);
    }
    scan_.class_of['\n'] = scan_.class_of['\r'] = kLineEndClass;
    scan_.class_count = static_cast<uint32_t>(kFirstClass + classes_.size());
    for (const AsciiSet& set : nfa_.sets) classes_in_set_.push_back(classes_in(set));
    for (const AsciiSet& set : nfa_.looks) classes_in_look_.push_back(classes_in(set));
    tag_lists_.insert({});
    find_needed_looks();
  }

  Classes classes_in(const AsciiSet& set) const {
    Classes classes;
    for (size_t i = 0; i < classes_.size(); ++i) classes[i] = set.members[classes_[i].first];
    return classes;
  }

  // Forgetting what no look-around will ask keeps states from being told apart by it.
  void find_needed_looks() {
    behind_.assign(nfa_.states.size(), 0);
    ahead_ = behind_;
    for (bool changed = true; std::exchange(changed, false);) {
      for (size_t i = 0; i < nfa_.states.size(); ++i) {
        const OrderedNfa::State& state = nfa_.states[i];
        if (state.op == Op::kRead || state.op == Op::kMatched) continue;
        for (auto [needed, op] : {std::pair(&behind_, Op::kAfter), {&ahead_, Op::kBefore}}) {
          uint32_t looks = (*needed)[state.next] | (state.op == Op::kFork ? (*needed)[state.argument] : 0);
          if (state.op == op || state.op == Op::kWordEdge) looks |= 1U << state.argument;
          changed |= std::exchange((*needed)[i], looks) != looks;
        }
      }
    }
  }

  void add_row(uint32_t state) {
    const std::vector<uint32_t> words(states_[state].begin(), states_[state].end());
    uint32_t asked = 0;
    for (size_t i = 1; i < words.size(); i += 2) asked |= ahead_[words[i]];
    close(words, 0);
    scan_.cells.push_back(scan_.start << 8 | end_mark());
    scan_.cells.push_back(state << 8);
    size_t row = scan_.cells.size();
    scan_.cells.resize(row + classes_.size(), kNone);
    uint32_t closed_for = 0;
    for (size_t first = 0; first < classes_.size(); ++first) {
      if (scan_.cells[row + first] != kNone) continue;
      uint32_t looks = classes_[first].second;
      if (std::exchange(closed_for, looks & asked) != (looks & asked)) close(words, looks);
      Classes alike = classes_like(first, asked);
      uint32_t target = cell(classes_[first].first, looks);
      for (size_t i = first; i < classes_.size(); ++i) {
        if (alike[i]) scan_.cells[row + i] = target;
      }
    }
  }

  // Those that neither a way nor a look tells from `one`. A state has about five such groups, and sixty classes.
  Classes classes_like(size_t one, uint32_t looks) const {
    const size_t others = classes_.size() - 1;
    if (one == others) return Classes().set(one);
    Classes alike = Classes().set().reset(others);
    auto keep_side = [&](const Classes& side) { alike &= side[one] ? side : ~side; };
    for (const Way& way : closure_.ways) {
      const OrderedNfa::State& state = nfa_.states[way.state];
      if (state.op != Op::kRead) continue;
      keep_side(classes_in_set_[state.argument]);
      if (classes_in_set_[state.argument][one]) looks |= behind_[state.next];
    }
    for (; looks != 0; looks &= looks - 1) keep_side(classes_in_look_[std::countr_zero(looks)]);
    return alike;
  }

  // Follows every way up to where it reads a character, given the looks that this character is in.
  void close(std::span<const uint32_t> words, uint32_t next_looks) {
    closure_.ways.clear();
    ++visit_;
    closure_.dropped_any = (words[0] & kUnsure) != 0;
    pending_.clear();
    for (size_t i = words.size(); i > 1; i -= 2) pending_.push_back({words[i - 2], words[i - 1], 0});
    while (!pending_.empty()) {
      Way way = pending_.back();
      pending_.pop_back();
      if (std::exchange(visited_[way.state], visit_) == visit_) continue;
      const OrderedNfa::State& state = nfa_.states[way.state];
      auto has = [&](uint32_t looks) { return (looks >> state.argument & 1) != 0; };
      bool goes_on = true;
      switch (state.op) {
        case Op::kMatched: pending_.clear(); [[fallthrough]];
        case Op::kRead:
          closure_.ways.push_back(way);
          goes_on = false;
          break;
        case Op::kFork: pending_.push_back({state.argument, way.history, way.tags}); break;
        case Op::kTag: way.tags = with_tag(way.tags, state.argument); break;
        case Op::kCommit:
          closure_.dropped_any = true;
          pending_.clear();
          break;
        case Op::kBefore: goes_on = has(next_looks) != state.negated; break;
        case Op::kAfter: goes_on = has(words[0]) != state.negated; break;
        case Op::kWordEdge: goes_on = (has(words[0]) != has(next_looks)) != state.negated; break;
      }
      if (goes_on) pending_.push_back({state.next, way.history, way.tags});
    }
  }

  uint32_t with_tag(uint32_t list, uint32_t tag) {
    std::vector<uint32_t> tags(tag_lists_[list].begin(), tag_lists_[list].end());
    tags.push_back(tag);
    return tag_lists_.insert(tags);
  }

  uint32_t end_mark() {
    if (closure_.ways.empty() || nfa_.states[closure_.ways.back().state].op != Op::kMatched) {
      return closure_.dropped_any ? CaptureTable::kUnsureMark : CaptureTable::kNoMatchMark;
    }
    const uint32_t origin[] = {closure_.ways.back().history, closure_.ways.back().tags};
    return static_cast<uint8_t>(kBlankEndMark - 1 - end_marks_.insert(origin));
  }

  uint32_t cell(uint32_t code, uint32_t looks) {
    ++visit_;
    bool dropped_any = closure_.dropped_any, marks = false;
    uint32_t asked = 0;
    target_.assign(1, 0);
    origins_.clear();
    for (const Way& way : closure_.ways) {
      const OrderedNfa::State& state = nfa_.states[way.state];
      const AsciiSet* set = state.op == Op::kRead ? &nfa_.sets[state.argument] : nullptr;
      bool unknown = set != nullptr && set->has_some_others && code == AsciiSet::kOthers;
      if (!unknown &&
          ((set != nullptr && !set->members[code]) || std::exchange(visited_[state.next], visit_) == visit_))
        continue;
      uint32_t at = 0;
      while (at < origins_.size() && (origins_[at] != way.history || origins_[at + 1] != way.tags)) at += 2;
      if (unknown || at / 2 == budget_.histories) {
        dropped_any = true;
        break;
      }
      if (at == origins_.size()) origins_.insert(origins_.end(), {way.history, way.tags});
      marks |= way.history != at / 2 || way.tags != 0;
      asked |= behind_[state.next];
      target_.push_back(state.next);
      target_.push_back(at / 2);
    }
    target_[0] = (looks & asked) | (dropped_any ? kUnsure : 0);
    uint32_t mark = marks ? kFirstTokenMark + marks_.insert(origins_) : kNoMark;
    return states_.insert(target_) << 8 | (mark & 0xFF);
  }

  std::vector<CaptureTable::Origin> origins_of(std::span<const uint32_t> pairs) const {
    std::vector<CaptureTable::Origin> origins;
    for (size_t i = 0; i < pairs.size(); i += 2) {
      origins.push_back({pairs[i], {tag_lists_[pairs[i + 1]].begin(), tag_lists_[pairs[i + 1]].end()}});
    }
    return origins;
  }

  const OrderedNfa& nfa_;
  DfaBudget budget_;
  bool tells_failures_;
  ScanTable scan_;
  std::vector<std::pair<uint32_t, uint32_t>> classes_;  // a member of each, and the looks that it is in
  std::vector<uint32_t> behind_, ahead_;                // per NFA state, the looks asked about before it reads
  SequenceIndex<uint32_t> states_, tag_lists_, marks_, end_marks_;
  std::vector<uint32_t> visited_;
  uint32_t visit_ = 0;
  std::vector<Way> pending_;
  Closure closure_;
  std::vector<uint32_t> target_, origins_;  // the latter has pairs of a parent and tags
  std::vector<Classes> classes_in_set_, classes_in_look_;
};

}  // namespace

// Tables are built on every run, so the budgets are those of a few milliseconds. Only a small table is built again with
// more histories, or for a search: a large one is mostly for whole lines, and would grow manifold.
CaptureDfa build_capture_dfa(const OrderedNfa& nfa, bool tells_failures) {
  constexpr uint32_t kMostStates = 12'000, kMostOnRetry = 2'000, kSmallTable = 400;
  auto best_within = [&](bool searches, uint32_t states) {
    std::optional<CaptureTable> best;
    for (uint32_t histories : {2, 3, 6}) {
      auto table = CaptureDfaBuilder(nfa, {searches, histories, best ? kMostOnRetry : states}, tells_failures).build();
      if (!table) break;
      best = std::move(table);
      if (best->scan.state_count() > kSmallTable) break;
    }
    return best;
  };
  std::optional<CaptureTable> anchored = best_within(false, kMostStates);
  if (!anchored) throw NoDfa{"its DFA would be too large"};
  if (!nfa.is_anchored && anchored->scan.state_count() <= kSmallTable) {
    if (std::optional<CaptureTable> searching = best_within(true, kMostOnRetry)) return {std::move(*searching)};
  }
  return {std::move(*anchored), nfa.is_anchored};
}

}  // namespace shiftwork
