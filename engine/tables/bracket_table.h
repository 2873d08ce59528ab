// The bracket automaton: a parser that takes one step a token, for grammars whose LR stack is bounded between brackets.
//
// Each nesting level is then a finite automaton, with every reduction run offline. An opening bracket saves the state
// in which its level will go on, and a closing one restores it. Where the labels allow, a step also lists the events
// of the record's value that its token settles, so that fields are found without a tree.
#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <vector>

#include "engine/tables/value_schema.h"

namespace shiftwork {

// One level of brackets never takes more entries of the LR stack than this.
constexpr uint32_t kMaxLevelHeight = 64;
// The most tokens by which an event may lag behind its place.
constexpr uint32_t kMaxEventDelay = 4;

struct ValueEvent {
  enum class Op : uint8_t {
    kEnd,    // of a step's events
    kLeaf,   // the token after the place is a value, through conversion `index`
    kOpen,   // a value starts
    kClose,  // the innermost open value ends, and is as outline `index` says
  };

  Op op = Op::kEnd;
  uint8_t ago = 0;  // the tokens between the event's place and the end of the step's token
  uint32_t label = kNone;
  uint32_t index = 0;

  auto operator<=>(const ValueEvent&) const = default;  // NOLINT(modernize-use-nullptr)

  template <class Archive>
  void stored(Archive& archive) {
    archive(op, ago, label, index);
  }
};

// What a value turned out to be.
struct ValueOutline {
  ValueSchema::Form form = ValueSchema::Form::kText;  // never kOnlySymbol
  uint32_t conversion = 0;
  std::vector<ValueSchema::Member> members;
  bool lists_values = false;

  template <class Archive>
  void stored(Archive& archive) {
    archive(form, conversion, members, lists_values);
  }
};

// A state is the index of its row's first cell.
struct BracketStep {
  uint16_t next = 0;    // 0 for an error. Of a closing bracket and of $end it tells only that
  uint16_t saved = 0;   // of an opening bracket: the state after its partner
  uint16_t events = 0;  // where they start
  // For passing over values without reading events: how these change the number of open values, and the lowest that
  // change gets. Both are doubled, and a key counts as a dip of one.
  int8_t rise = 0, dip = 0;
};

struct BracketTable {
  static constexpr size_t kMaxCells = 1 << 16;

  // Why there are no cells, or else why there are no events. Empty where there are both.
  std::string obstacle;
  std::vector<int8_t> nesting;  // per terminal: 1 opens a bracket, -1 closes one
  std::vector<uint64_t> cells;  // at state + terminal. The first row is the error state, the second the start
  std::vector<ValueEvent> events;
  std::vector<ValueOutline> outlines;
  std::vector<StateId> lr_states;  // per row: one whose lookaheads include all that the row takes
  // Per terminal: once a scan has reported it, the scan's view of the parser is sound wherever it began.
  std::vector<uint8_t> settles_scan;

  bool exists() const { return !cells.empty(); }
  bool finds_values() const { return exists() && obstacle.empty(); }
  uint32_t width() const { return static_cast<uint32_t>(nesting.size()); }
  uint32_t start() const { return width(); }
  size_t state_count() const { return lr_states.size(); }
  BracketStep step(uint32_t state, uint32_t terminal) const {
    return std::bit_cast<BracketStep>(cells[state + terminal]);
  }
  bool takes(uint32_t state, uint32_t terminal) const { return step(state, terminal).next != 0; }

  void validate(const LrTable& lr, const ValueSchema& schema) const;

  template <class Archive>
  void stored(Archive& archive) {
    archive(obstacle, nesting, cells, events, outlines, lr_states, settles_scan);
  }
};

}  // namespace shiftwork
