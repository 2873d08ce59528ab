#include "formats/patterns/ordered_nfa.h"

#include <algorithm>

namespace shiftwork {
namespace {

// Whether a match anywhere implies one at the line's start, as it does after ^ or a leading .*
bool starts_at_line_start(const PcreNode& node) {
  using Kind = PcreNode::Kind;
  switch (node.kind) {
    case Kind::kAfter: return node.negated && node.set.members.all();
    case Kind::kChoice: return std::ranges::all_of(node.parts, starts_at_line_start);
    case Kind::kSequence:
    case Kind::kGroup: return !node.parts.empty() && starts_at_line_start(node.parts[0]);
    case Kind::kRepeat: {
      const PcreNode& part = node.parts[0];
      return node.most == PcreNode::kUnbounded && part.kind == Kind::kSet && part.set.members.all() &&
             !part.set.has_some_others;
    }
    default: return false;
  }
}

// Builds from the end, so that each part knows the state after it.
class OrderedNfaBuilder {
 public:
  explicit OrderedNfaBuilder(std::span<const LineLayout::Capture> captures) : captures_(captures) {}

  OrderedNfa build(const PcreNode& tree) {
    nfa_.start = add_node(tree, add(Op::kMatched, 0, 0));
    PcreNode anything{.kind = PcreNode::Kind::kRepeat, .lazy = true, .most = PcreNode::kUnbounded};
    anything.parts.push_back({.kind = PcreNode::Kind::kSet});
    anything.parts[0].set.members.set();
    nfa_.search_start = add_node(anything, nfa_.start);
    nfa_.is_anchored = starts_at_line_start(tree);
    if (nfa_.looks.size() > OrderedNfa::kMostLooks) throw NoDfa{"it has too many different look-arounds"};
    return std::move(nfa_);
  }

 private:
  using Op = OrderedNfa::Op;

  uint32_t add(Op op, uint32_t next, uint32_t argument, bool negated = false) {
    constexpr size_t kMostStates = 50'000;
    if (nfa_.states.size() == kMostStates) throw NoDfa{"its counted repeats are too large for a DFA"};
    nfa_.states.push_back({op, negated, next, argument});
    return static_cast<uint32_t>(nfa_.states.size() - 1);
  }

  static uint32_t index_in(std::vector<AsciiSet>& sets, const AsciiSet& set) {
    auto index = static_cast<uint32_t>(std::ranges::find(sets, set) - sets.begin());
    if (index == sets.size()) sets.push_back(set);
    return index;
  }

  uint32_t add_node(const PcreNode& node, uint32_t next) {
    using Kind = PcreNode::Kind;
    switch (node.kind) {
      case Kind::kSet: return add(Op::kRead, next, index_in(nfa_.sets, node.set));
      case Kind::kSequence:
        for (size_t i = node.parts.size(); i-- > 0;) next = add_node(node.parts[i], next);
        return next;
      case Kind::kChoice: {
        uint32_t later = add_node(node.parts.back(), next);
        for (size_t i = node.parts.size() - 1; i-- > 0;) later = add(Op::kFork, add_node(node.parts[i], next), later);
        return later;
      }
      case Kind::kRepeat: return add_repeat(node, next);
      case Kind::kGroup: {
        auto capture = static_cast<uint32_t>(std::ranges::find(captures_, node.group, &LineLayout::Capture::group) -
                                             captures_.begin());
        if (capture == captures_.size()) return add_node(node.parts[0], next);
        return add(Op::kTag, add_node(node.parts[0], add(Op::kTag, next, 2 * capture + 1)), 2 * capture);
      }
      case Kind::kAtomic: return add_node(node.parts[0], add(Op::kCommit, next, 0));
      case Kind::kBefore: return add(Op::kBefore, next, index_in(nfa_.looks, node.set), node.negated);
      case Kind::kAfter: return add(Op::kAfter, next, index_in(nfa_.looks, node.set), node.negated);
      default: return add(Op::kWordEdge, next, index_in(nfa_.looks, node.set), node.negated);
    }
  }

  uint32_t add_repeat(const PcreNode& node, uint32_t exit) {
    auto order = [&](uint32_t fork, uint32_t again) {
      nfa_.states[fork].next = node.lazy ? exit : again;
      nfa_.states[fork].argument = node.lazy ? again : exit;
      return fork;
    };
    uint32_t entry = exit, copies = node.least;
    if (node.most == PcreNode::kUnbounded) {
      uint32_t fork = add(Op::kFork, 0, 0), body = add_node(node.parts[0], fork);
      order(fork, body);
      entry = copies == 0 ? fork : body;
      copies -= copies != 0;
    } else {
      for (uint32_t i = node.least; i < node.most; ++i) {
        uint32_t body = add_node(node.parts[0], entry);
        entry = order(add(Op::kFork, 0, 0), body);
      }
    }
    while (copies-- > 0) entry = add_node(node.parts[0], entry);
    return entry;
  }

  std::span<const LineLayout::Capture> captures_;
  OrderedNfa nfa_;
};

}  // namespace

OrderedNfa build_ordered_nfa(const PcreNode& tree, std::span<const LineLayout::Capture> captures) {
  return OrderedNfaBuilder(captures).build(tree);
}

}  // namespace shiftwork
