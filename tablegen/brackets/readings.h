// Proves where values stand, by following the grammar from the top down in every way that fits the tokens so far.
//
// Each such way is a reading, and notes the events of the values that it enters and leaves. What all readings agree on
// is settled and belongs to the current step. The rest waits for later tokens to strike readings out, as in the
// determinisation of a transducer. A grammar whose readings disagree for too long gets no events.
#pragma once

#include <compare>
#include <cstdint>
#include <map>
#include <set>
#include <vector>

#include "engine/tables/bracket_table.h"

namespace shiftwork {

struct Reading {
  struct Frame {
    enum class Kind : uint8_t {
      kRule,         // rule `number`, before its symbol `dot`
      kRepeat,       // symbol `number` is complete, and one of its left-recursive rules may extend it
      kClose,        // a labelled symbol is complete
      kCloseRecord,  // likewise the start symbol, where the record is an object of all labels
    };
    Kind kind;
    uint32_t number = 0, dot = 0;
    auto operator<=>(const Frame&) const = default;  // NOLINT(modernize-use-nullptr)
  };

  std::vector<Frame> frames;  // of the current level of brackets, outermost first
  std::vector<ValueEvent> unsettled;
  uint32_t outline = kNone;                          // of the symbol just completed, while a kClose may need it
  uint32_t caller = 0;                               // which reading of the enclosing level it continues
  auto operator<=>(const Reading&) const = default;  // NOLINT(modernize-use-nullptr)
};

using Readings = std::set<Reading>;

// Its functions throw BracketObstacle.
class ReadingRules {
 public:
  ReadingRules(const LrTable& lr, const ValueSchema& schema);

  static Readings start() { return {{{{Reading::Frame::Kind::kRule}}}}; }
  // What becomes of the readings on each token that can come next.
  std::map<uint32_t, Readings> successors(const Readings& readings);
  // Takes out the events that all agree on. With `wholly`, none may remain.
  std::vector<ValueEvent> settle(Readings& readings, bool wholly) const;
  // After an opening bracket: leaves the readings of the new level, and returns those that wait for it.
  std::vector<Reading> enter(Readings& readings) const;
  Readings leave(const std::vector<Reading>& callers, const Readings& readings) const;

  const std::vector<ValueOutline>& outlines() const { return outlines_; }

 private:
  uint32_t number_of(const ValueOutline& outline);
  void refuse_hidden_labels() const;
  bool is_complete(const Reading::Frame& frame) const;
  void complete(Reading& reading, uint8_t ago) const;
  void forget_outline(Reading& reading) const;
  void descend(Reading reading, std::vector<Reading>& pending, std::map<uint32_t, Readings>& found);
  void shift(Reading& reading, SymbolId token, uint32_t label) const;
  [[noreturn]] void fail_to_settle(const Reading& reading) const;

  const LrTable& lr_;
  const ValueSchema& schema_;
  std::vector<std::vector<RuleId>> first_rules_, left_recursive_rules_;  // per symbol
  std::vector<ValueOutline> outlines_;
  std::map<std::vector<uint32_t>, uint32_t> outline_numbers_;
  std::vector<uint32_t> rule_outlines_, token_outlines_;
  uint32_t record_outline_ = kNone;
  size_t steps_ = 0;
};

}  // namespace shiftwork
