// The subset construction over *ordered* lists of NFA states. PCRE2 tries the ways of matching one after another and
// keeps the first that succeeds; a state here holds those that are still alive, in the same order, and the first to
// have matched at the line's end is PCRE2's.
//
// That stays true if the tail of a list is dropped, except that failure then proves nothing. All that is hard is done
// so: the end of an atomic group drops every later way, as does a character outside ASCII that a set may or may not
// have, and lists are cut to a few histories to keep the table small. A line that needed a dropped way goes to PCRE2.
#include "formats/patterns/capture_dfa.h"

#include <algorithm>
#include <map>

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

  struct Way {
    uint32_t state, history, tags;  // `tags` counts in tag_lists_
  };
  struct Closure {
    std::vector<Way> ways;
    bool dropped_any = false;
    std::map<std::vector<uint8_t>, uint32_t> cells;  // by what the character does to each way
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
    tag_lists_.insert({});
    find_needed_looks();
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
    std::map<uint32_t, Closure> closures;
    auto closure_before = [&](uint32_t looks) -> Closure& {
      auto [found, is_new] = closures.try_emplace(looks & asked);
      if (is_new) close(words, looks, found->second);
      return found->second;
    };
    scan_.cells.push_back(scan_.start << 8 | end_mark(closure_before(0)));
    scan_.cells.push_back(state << 8);
    for (auto [code, looks] : classes_) scan_.cells.push_back(cell(closure_before(looks), code, looks));
  }

  // Follows every way up to where it reads a character, given the looks that this character is in.
  void close(std::span<const uint32_t> words, uint32_t next_looks, Closure& closure) {
    ++visit_;
    closure.dropped_any = (words[0] & kUnsure) != 0;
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
          closure.ways.push_back(way);
          goes_on = false;
          break;
        case Op::kFork: pending_.push_back({state.argument, way.history, way.tags}); break;
        case Op::kTag: way.tags = with_tag(way.tags, state.argument); break;
        case Op::kCommit:
          closure.dropped_any = true;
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

  uint32_t end_mark(const Closure& closure) {
    if (closure.ways.empty() || nfa_.states[closure.ways.back().state].op != Op::kMatched) {
      return closure.dropped_any ? CaptureTable::kUnsureMark : CaptureTable::kNoMatchMark;
    }
    const uint32_t origin[] = {closure.ways.back().history, closure.ways.back().tags};
    return static_cast<uint8_t>(kBlankEndMark - 1 - end_marks_.insert(origin));
  }

  uint32_t cell(Closure& closure, uint32_t code, uint32_t looks) {
    enum : uint8_t { kDies, kLives, kUnknown };
    fates_.clear();
    uint32_t asked = 0;
    for (const Way& way : closure.ways) {
      const OrderedNfa::State& state = nfa_.states[way.state];
      const AsciiSet* set = state.op == Op::kRead ? &nfa_.sets[state.argument] : nullptr;
      bool unknown = set != nullptr && set->has_some_others && code == AsciiSet::kOthers;
      fates_.push_back(unknown ? kUnknown : set == nullptr || set->members[code] ? kLives : kDies);
      if (fates_.back() == kLives) asked |= behind_[state.next];
    }
    looks &= asked;
    for (int shift = 0; shift < 32; shift += 8) fates_.push_back(static_cast<uint8_t>(looks >> shift));
    auto [found, is_new] = closure.cells.try_emplace(fates_);
    if (!is_new) return found->second;

    ++visit_;
    bool dropped_any = closure.dropped_any, marks = false;
    std::vector<uint32_t> target{0}, origins;  // the latter has pairs of a parent and tags
    for (size_t i = 0; i < closure.ways.size(); ++i) {
      const Way& way = closure.ways[i];
      uint32_t next = nfa_.states[way.state].next, history = 0;
      if (fates_[i] == kDies || (fates_[i] == kLives && std::exchange(visited_[next], visit_) == visit_)) continue;
      while (2 * history < origins.size() &&
             (origins[2 * history] != way.history || origins[2 * history + 1] != way.tags))
        ++history;
      if (fates_[i] == kUnknown || history == budget_.histories) {
        dropped_any = true;
        break;
      }
      if (2 * history == origins.size()) origins.insert(origins.end(), {way.history, way.tags});
      marks |= way.history != history || way.tags != 0;
      target.insert(target.end(), {next, history});
    }
    target[0] = looks | (dropped_any ? kUnsure : 0);
    uint32_t mark = marks ? kFirstTokenMark + marks_.insert(origins) : kNoMark;
    return found->second = states_.insert(target) << 8 | (mark & 0xFF);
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
  std::vector<uint8_t> fates_;
};

}  // namespace

CaptureDfa build_capture_dfa(const OrderedNfa& nfa, bool tells_failures) {
  constexpr uint32_t kMostStates = 12'000, kMostSearchStates = 3'000;
  auto first_within = [&](bool searches, uint32_t states) -> std::optional<CaptureTable> {
    for (uint32_t histories : {6, 3, 2}) {
      if (auto table = CaptureDfaBuilder(nfa, {searches, histories, states}, tells_failures).build()) return table;
    }
    return std::nullopt;
  };
  std::optional<CaptureTable> anchored = first_within(false, kMostStates);
  if (!anchored) throw NoDfa{"its DFA would be too large"};
  // A search multiplies the states, and a pattern that has many already is mostly one for the whole line.
  if (!nfa.is_anchored && anchored->scan.state_count() <= kMostSearchStates / 6) {
    if (std::optional<CaptureTable> searching = first_within(true, kMostSearchStates)) return {std::move(*searching)};
  }
  return {std::move(*anchored), nfa.is_anchored};
}

}  // namespace shiftwork
