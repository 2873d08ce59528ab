#include "tablegen/brackets/readings.h"

#include <algorithm>
#include <utility>

#include "tablegen/brackets/pairs.h"

namespace shiftwork {
namespace {

using FrameKind = Reading::Frame::Kind;
using EventOp = ValueEvent::Op;

// The record is a value without a label, which needs a number to be told from a symbol that is no value.
constexpr uint32_t kRecordLabel = kItemLabel - 1;
// These bound the time that a grammar without events costs its compiler.
constexpr size_t kMaxReadingSteps = 60'000, kMaxFrames = 96;

}  // namespace

ReadingRules::ReadingRules(const LrTable& lr, const ValueSchema& schema)
    : lr_(lr), schema_(schema), first_rules_(lr.symbol_count()), left_recursive_rules_(lr.symbol_count()) {
  using Form = ValueSchema::Form;
  if (schema.root == ValueSchema::Root::kText) throw BracketObstacle{"the grammar has no labels"};
  for (const std::vector<ValueSchema::TokenValue>& values : schema.tokens) {
    ValueOutline outline{Form::kText, values.front().conversion};
    if (values.front().label != kNone) outline = {Form::kObject};
    for (const ValueSchema::TokenValue& value : values) {
      if (outline.form == Form::kObject && value.label < schema.names.size()) outline.members.push_back({value.label});
    }
    token_outlines_.push_back(number_of(outline));
  }
  for (RuleId number = 0; number < lr.rules.size(); ++number) {
    const LrRule& rule = lr.rules[number];
    const ValueSchema::RuleValue& value = schema.rules[number];
    bool is_left_recursive = !rule.rhs.empty() && rule.rhs[0] == rule.lhs;
    if (is_left_recursive && value.labels[0] != kNone) {
      throw BracketObstacle{describe_rule(lr, number) + " wraps what has already been read in a new value"};
    }
    if (!value.text_labels.empty()) throw BracketObstacle{describe_rule(lr, number) + " has a $text label"};
    (is_left_recursive ? left_recursive_rules_ : first_rules_)[rule.lhs].push_back(number);
    rule_outlines_.push_back(value.form == Form::kOnlySymbol
                                 ? kNone
                                 : number_of({value.form, value.conversion, value.members,
                                              value.form == Form::kObject && value.lists_values}));
  }
  if (schema.root == ValueSchema::Root::kMembers) {
    record_outline_ = number_of({Form::kObject, 0, schema.record_members, schema.record_lists_values});
  }
  refuse_hidden_labels();
}

uint32_t ReadingRules::number_of(const ValueOutline& outline) {
  std::vector<uint32_t> key{static_cast<uint32_t>(outline.form), outline.conversion, outline.lists_values};
  for (const ValueSchema::Member& member : outline.members) key.insert(key.end(), {member.name, member.repeated});
  auto [entry, is_new] = outline_numbers_.try_emplace(key, outlines_.size());
  if (is_new) outlines_.push_back(outline);
  return entry->second;
}

// The events inside a rule that makes text of them would announce values that do not exist.
void ReadingRules::refuse_hidden_labels() const {
  std::vector<bool> has_labels(lr_.symbol_count());
  for (SymbolId token = 0; token < lr_.terminal_count; ++token)
    has_labels[token] = schema_.tokens[token].back().label != kNone;
  for (bool changed = true; std::exchange(changed, false);) {
    for (RuleId number = 1; number < lr_.rules.size(); ++number) {
      const LrRule& rule = lr_.rules[number];
      for (size_t i = 0; i < rule.rhs.size(); ++i) {
        if (schema_.rules[number].labels[i] == kNone && !has_labels[rule.rhs[i]]) continue;
        if (schema_.rules[number].form == ValueSchema::Form::kText) {
          throw BracketObstacle{describe_rule(lr_, number) + " makes text of labelled parts"};
        }
        if (!has_labels[rule.lhs]) has_labels[rule.lhs] = changed = true;
      }
    }
  }
}

bool ReadingRules::is_complete(const Reading::Frame& frame) const {
  return frame.kind == FrameKind::kRule ? frame.dot == lr_.rules[frame.number].rhs.size()
                                        : frame.kind != FrameKind::kRepeat;
}

// Leaves every frame that has nothing more to read.
void ReadingRules::complete(Reading& reading, uint8_t ago) const {
  for (; !reading.frames.empty() && is_complete(reading.frames.back()); reading.frames.pop_back()) {
    const Reading::Frame& frame = reading.frames.back();
    if (frame.kind != FrameKind::kRule) {
      uint32_t outline = frame.kind == FrameKind::kClose ? reading.outline : record_outline_;
      reading.unsettled.push_back({EventOp::kClose, ago, kNone, outline});
    } else if (rule_outlines_[frame.number] != kNone) {
      reading.outline = rule_outlines_[frame.number];
    }
  }
}

// Readings that differ only in an outline that nothing will use are the same.
void ReadingRules::forget_outline(Reading& reading) const {
  for (auto frame = reading.frames.rbegin(); frame != reading.frames.rend(); ++frame) {
    if (frame->kind == FrameKind::kClose) return;
    bool passes_on = frame->kind == FrameKind::kRule && is_complete(*frame) && rule_outlines_[frame->number] == kNone;
    if (frame->kind == FrameKind::kRepeat || passes_on) continue;
    reading.outline = kNone;
    return;
  }
}

std::map<uint32_t, Readings> ReadingRules::successors(const Readings& readings) {
  std::vector<Reading> pending(readings.begin(), readings.end());
  for (Reading& reading : pending) {
    for (ValueEvent& event : reading.unsettled) {
      if (++event.ago > kMaxEventDelay) fail_to_settle(reading);
    }
  }
  std::map<uint32_t, Readings> found;
  while (!pending.empty()) {
    Reading reading = std::move(pending.back());
    pending.pop_back();
    if (++steps_ > kMaxReadingSteps || reading.frames.size() > kMaxFrames) fail_to_settle(reading);
    descend(std::move(reading), pending, found);
  }
  return found;
}

// One move towards the next token.
void ReadingRules::descend(Reading reading, std::vector<Reading>& pending, std::map<uint32_t, Readings>& found) {
  auto branch = [&](const std::vector<RuleId>& rules, uint32_t dot) {
    for (RuleId rule : rules) pending.emplace_back(reading).frames.push_back({FrameKind::kRule, rule, dot});
  };
  complete(reading, 1);
  if (reading.frames.empty()) return;
  Reading::Frame& top = reading.frames.back();
  if (top.kind == FrameKind::kRepeat) {
    branch(left_recursive_rules_[top.number], 1);
    reading.frames.pop_back();
    pending.push_back(std::move(reading));
    return;
  }
  bool is_record = top.number == 0 && top.dot == 0;
  uint32_t label = is_record ? kRecordLabel : schema_.rules[top.number].labels[top.dot];
  SymbolId symbol = lr_.rules[top.number].rhs[top.dot++];
  if (symbol < lr_.terminal_count) {
    shift(reading, symbol, label);
    found[symbol].insert(std::move(reading));
    return;
  }
  if (label != kNone) {
    reading.unsettled.push_back({EventOp::kOpen, 1, is_record ? kNone : label});
    reading.frames.push_back({is_record && record_outline_ != kNone ? FrameKind::kCloseRecord : FrameKind::kClose});
  }
  if (!left_recursive_rules_[symbol].empty()) reading.frames.push_back({FrameKind::kRepeat, symbol});
  branch(first_rules_[symbol], 0);
}

void ReadingRules::shift(Reading& reading, SymbolId token, uint32_t label) const {
  const std::vector<ValueSchema::TokenValue>& values = schema_.tokens[token];
  reading.outline = token_outlines_[token];
  if (label != kNone) reading.unsettled.push_back({EventOp::kOpen, 1, label});
  for (const ValueSchema::TokenValue& value : values) {
    if (value.label != kNone) reading.unsettled.push_back({EventOp::kLeaf, 1, value.label, value.conversion});
  }
  if (label != kNone) reading.frames.push_back({FrameKind::kClose});
  complete(reading, 0);
  forget_outline(reading);
}

std::vector<ValueEvent> ReadingRules::settle(Readings& readings, bool wholly) const {
  if (readings.empty()) return {};
  std::vector<ValueEvent> agreed = readings.begin()->unsettled, events;
  for (const Reading& reading : readings)
    agreed.erase(std::ranges::mismatch(agreed, reading.unsettled).in1, agreed.end());
  for (Reading reading : std::exchange(readings, {})) {
    reading.unsettled.erase(reading.unsettled.begin(), reading.unsettled.begin() + std::ssize(agreed));
    if (wholly && !reading.unsettled.empty()) fail_to_settle(reading);
    readings.insert(std::move(reading));
  }
  for (const ValueEvent& event : agreed) {
    bool ends_one_token = event.op == EventOp::kClose && !events.empty() && events.back().op == EventOp::kOpen &&
                          events.back().ago == event.ago + 1 && outlines_[event.index].form == ValueSchema::Form::kText;
    if (ends_one_token) {
      events.back().op = EventOp::kLeaf;
      events.back().index = outlines_[event.index].conversion;
    } else {
      events.push_back(event);
    }
  }
  return events;
}

// The frames that end with the bracket's rule go with it, so that the closing bracket's own step closes their values.
std::vector<Reading> ReadingRules::enter(Readings& readings) const {
  std::vector<Reading> callers;
  for (const Reading& reading : std::exchange(readings, {})) {
    auto cut = reading.frames.end() - 1;
    while (cut != reading.frames.begin() && is_complete(cut[-1])) --cut;
    Reading caller{{reading.frames.begin(), cut}, {}, kNone, reading.caller};
    auto number = static_cast<uint32_t>(std::ranges::find(callers, caller) - callers.begin());
    if (number == callers.size()) callers.push_back(std::move(caller));
    readings.insert({{cut, reading.frames.end()}, {}, kNone, number});
  }
  return callers;
}

Readings ReadingRules::leave(const std::vector<Reading>& callers, const Readings& readings) const {
  Readings joined;
  for (const Reading& inner : readings) {
    Reading reading = callers[inner.caller];
    reading.frames.insert(reading.frames.end(), inner.frames.begin(), inner.frames.end());
    reading.outline = inner.outline;
    forget_outline(reading);
    joined.insert(std::move(reading));
  }
  return joined;
}

void ReadingRules::fail_to_settle(const Reading& reading) const {
  RuleId rule = 1;
  for (const Reading::Frame& frame : reading.frames) {
    if (frame.kind == FrameKind::kRule && frame.number != 0) rule = frame.number;
  }
  throw BracketObstacle{"in " + describe_rule(lr_, rule) +
                        ", the next few tokens do not tell which field is being read"};
}

}  // namespace shiftwork
