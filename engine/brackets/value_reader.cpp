#include "engine/brackets/value_reader.h"

#include <algorithm>

namespace shiftwork {

// The automaton on its way over some tokens. It is copied into each loop, so that its members stay in registers.
struct ValueReader::Walk {
  const uint64_t* cells;
  const int8_t* nesting;
  const Token *first, *token, *end;
  uint16_t *base, *top;  // the states that open brackets have saved
  uint32_t state, events_done;
  bool is_sentence;  // $end follows the tokens

  bool has_token() const { return token < end + is_sentence; }
  uint32_t symbol() const { return token < end ? uint32_t{token->symbol} : kEndToken; }
  BracketStep step(uint32_t terminal) const { return std::bit_cast<BracketStep>(cells[state + terminal]); }

  // False for a closing bracket without a partner here. Otherwise it has no branch.
  bool take(BracketStep taken, uint32_t terminal) {
    const int8_t change = nesting[terminal];
    uint32_t restored = top[-1], closes = change >> 1;
    *top = taken.saved;
    top += change;
    state = (restored & closes) | (taken.next & ~closes);
    ++token;
    return top >= base;
  }

  // Takes steps for as long as their events keep `level`, twice the number of open values, above `floor`.
  bool pass_above(int64_t floor, int64_t& level) {
    while (token < end) {
      uint32_t terminal = token->symbol;
      BracketStep next = step(terminal);
      if (level + next.dip <= floor) return true;
      level += next.rise;
      if (next.next == 0 || !take(next, terminal)) return false;
    }
    return true;
  }

  // Takes steps within this level that have no events, or else `leaf_events`, and writes a node for each of those.
  uint32_t take_run(uint32_t leaf_events, uint32_t conversion, Node* nodes) {
    uint32_t count = 0;
    for (; token < end; ++token) {
      const BracketStep next = step(token->symbol);
      const uint32_t others = std::min<uint32_t>(next.events, next.events ^ leaf_events);
      if ((others | nesting[token->symbol]) != 0 || next.next == 0) break;
      nodes[count] = {Node::Kind::kLeaf, kNone, conversion, {token->begin, token->end}, 1};
      count += next.events != 0;
      state = next.next;
    }
    return count;
  }
};

// Nodes written straight to their places. While a node is open, its extent holds its first token and its parent.
class ValueReader::Direct {
 public:
  explicit Direct(RawBuffer<Node>& buffer) : buffer_(buffer), nodes_(buffer.data()), room_(buffer.capacity()) {}

  void add_leaf(uint32_t label, uint32_t conversion, Extent extent) {
    begin(label);
    nodes_[count_++] = {label == kKeyLabel ? Node::Kind::kKey : Node::Kind::kLeaf, kNone, conversion, extent, 1};
    after_key_ = label == kKeyLabel;
  }
  Node* room_for_run(size_t most) {
    nodes_ = buffer_.reserve(count_ + most, count_);
    room_ = buffer_.capacity();
    return nodes_ + count_;
  }
  void add_run(uint32_t, uint32_t count) { count_ += count; }
  void open(uint32_t label, uint32_t first_token) {
    begin(label);
    nodes_[count_] = {label == kKeyLabel ? Node::Kind::kKey : Node::Kind::kLeaf, kNone, 0, {first_token, open_}, 1};
    open_ = count_++;
    after_key_ = false;
  }
  uint32_t first_token() const { return nodes_[open_].extent.begin; }
  bool is_key() const { return nodes_[open_].kind == Node::Kind::kKey; }
  void close_as_text(uint32_t conversion, Extent extent) {
    Node& node = nodes_[open_];
    count_ = open_ + 1;
    open_ = node.extent.end;
    node = {node.kind, kNone, conversion, extent, 1};
    after_key_ = node.kind == Node::Kind::kKey;
  }
  bool close(const ValueOutline& outline) {
    begin(kKeyLabel);
    Node& node = nodes_[open_];
    uint32_t size = count_ - open_;
    open_ = node.extent.end;
    node = {
        outline.form == ValueSchema::Form::kArray ? Node::Kind::kArray : Node::Kind::kObject, kNone, 0, {0, 0}, size};
    after_key_ = false;
    return true;
  }
  std::span<const Node> finish() const { return {nodes_, count_}; }

 private:
  // A key that has no value is null.
  void begin(uint32_t label) {
    if (count_ + 2 > room_) [[unlikely]] {
      nodes_ = buffer_.reserve(2 * room_ + 64, count_);
      room_ = buffer_.capacity();
    }
    if (after_key_ && label == kKeyLabel) [[unlikely]]
      nodes_[count_++] = {Node::Kind::kNull, kNone, 0, {0, 0}, 1};
  }

  RawBuffer<Node>& buffer_;
  Node* nodes_;
  size_t room_;
  uint32_t count_ = 0, open_ = kNone;
  bool after_key_ = false;
};

ValueReader::ValueReader(const RecordType& type, const RecordNeeds& needs, std::pmr::memory_resource* memory)
    : type_(type),
      table_(*type.tables->brackets),
      filter_(needs.only_paths),
      builds_nodes_(needs.nodes),
      placer_(type.tables->values.names.size(), memory),
      stack_(memory),
      direct_(memory) {
  auto is_plain = [&](const ValueEvent& event) {
    if (event.op != ValueEvent::Op::kClose) return event.label >= kItemLabel;
    return table_.outlines[event.index].members.empty() && !table_.outlines[event.index].lists_values;
  };
  keeps_order_ = std::ranges::all_of(table_.events, is_plain);
  auto is_repeated = [&](uint32_t label) {
    auto repeats = [&](const ValueSchema::Member& member) { return member.name == label && member.repeated; };
    return label == kItemLabel || std::ranges::any_of(table_.outlines, [&](const ValueOutline& outline) {
             return std::ranges::any_of(outline.members, repeats);
           });
  };
  starts_run_.resize(table_.events.size());
  for (size_t i = 1; i + 1 < table_.events.size(); ++i) {
    const ValueEvent& event = table_.events[i];
    starts_run_[i] = event.op == ValueEvent::Op::kLeaf && event.ago == 1 && (&event)[1].op == ValueEvent::Op::kEnd &&
                     is_repeated(event.label);
  }
  auto share_a_step = [](const ValueEvent& first, const ValueEvent& second) {
    return first.op != ValueEvent::Op::kEnd && second.op != ValueEvent::Op::kEnd;
  };
  filters_ = filter_.drops_any() && keeps_order_ &&
             std::ranges::adjacent_find(table_.events, share_a_step) == table_.events.end();
}

bool ValueReader::read(std::span<const Token> tokens, const Record& record, Place& place) {
  uint16_t* base = stack_.reserve(tokens.size() + 4) + 1;
  const Token* first = tokens.data();
  Walk walk{table_.cells.data(), table_.nesting.data(), first, first, first + tokens.size(), base, base,
            place.state,         place.events_done,     false};
  if (!run(walk, &record) || walk.top > base + 1) return false;
  place = {static_cast<size_t>(walk.token - first), walk.state, walk.events_done, walk.top == base ? 0U : *base};
  return true;
}

bool ValueReader::read_sentence(std::span<const Token> tokens, const Record* record) {
  uint16_t* base = stack_.reserve(tokens.size() + 4) + 1;
  const Token* first = tokens.data();
  Walk walk{table_.cells.data(),
            table_.nesting.data(),
            first,
            first,
            first + tokens.size(),
            base,
            base,
            table_.start(),
            0,
            true};
  if (!run(walk, record)) return false;
  while (walk.has_token()) {
    BracketStep step = walk.step(walk.symbol());
    if (step.next == 0 || !walk.take(step, walk.symbol())) return false;
  }
  return walk.top == base;
}

bool ValueReader::run(Walk& walk, const Record* record) {
  walk.base[-1] = 0;
  nodes_ = {};
  if (!builds_nodes_) return pass_value(walk);
  if (keeps_order_) {
    Direct nodes(direct_);
    return build(walk, record, nodes);
  }
  placer_.clear();
  return build(walk, record, placer_);
}

bool ValueReader::pass_value(Walk& walk) {
  Walk at = walk;
  uint32_t skipped = at.events_done;
  for (int64_t level = 0; at.has_token();) {
    uint32_t terminal = at.symbol();
    BracketStep step = at.step(terminal);
    if (step.next == 0) return false;
    const ValueEvent* first = &table_.events[step.events];
    for (const ValueEvent* event = first; event->op != ValueEvent::Op::kEnd; ++event) {
      if (skipped != 0 && skipped--) continue;
      level += event->op == ValueEvent::Op::kOpen ? 2 : event->op == ValueEvent::Op::kClose ? -2 : 0;
      if (level > 0) continue;
      end_ = at.token - at.first + 1 - event->ago + (event->op == ValueEvent::Op::kLeaf);
      at.events_done = static_cast<uint32_t>(event + 1 - first);
      walk = at;
      return end_ <= static_cast<size_t>(at.end - at.first);
    }
    if (!at.take(step, terminal) || (level > 0 && !at.pass_above(0, level))) return false;
  }
  return false;
}

template <class Nodes>
bool ValueReader::build(Walk& walk, const Record* record, Nodes& nodes) {
  using Op = ValueEvent::Op;
  Walk at = walk;
  const ValueEvent* events = table_.events.data();
  const bool filters = filters_ && record != nullptr;
  const size_t count = at.end - at.first;
  uint32_t skipped = at.events_done, depth = 0;
  while (at.has_token()) {
    uint32_t terminal = at.symbol();
    BracketStep step = at.step(terminal);
    if (step.next == 0) return false;
    bool drops_member = false;
    for (const ValueEvent* event = events + step.events; event->op != Op::kEnd; ++event) {
      if (skipped != 0 && skipped--) [[unlikely]]
        continue;
      size_t place = at.token - at.first + 1 - event->ago;
      if (event->op == Op::kLeaf) {
        if (place >= count) return false;
        Extent extent{at.first[place].begin, at.first[place].end};
        ++place;
        drops_member = filters && depth == 1 && event->label == kKeyLabel &&
                       filter_.drops(type_.converters[event->index], record->slice(extent));
        if (!drops_member) nodes.add_leaf(event->label, event->index, extent);
      } else if (event->op == Op::kOpen) {
        nodes.open(event->label, static_cast<uint32_t>(place));
        ++depth;
      } else {
        if (depth-- == 0 || place > count) return false;
        const ValueOutline& outline = table_.outlines[event->index];
        bool is_text = outline.form == ValueSchema::Form::kText;
        if (is_text || nodes.is_key()) {
          size_t first = nodes.first_token();
          nodes.close_as_text(is_text ? outline.conversion : 0,
                              first < place ? Extent{at.first[first].begin, at.first[place - 1].end} : Extent{0, 0});
        } else if (!nodes.close(outline)) {
          return false;
        }
      }
      if (depth != 0) continue;
      end_ = place;
      nodes_ = nodes.finish();
      at.events_done = static_cast<uint32_t>(event + 1 - (events + step.events));
      walk = at;
      return nodes_[0].kind != Node::Kind::kKey;
    }
    if (!at.take(step, terminal)) return false;
    if (starts_run_[step.events] != 0 && depth != 0 && skipped == 0 && at.token < at.end) {
      const ValueEvent& leaf = events[step.events];
      const uint32_t leaves = at.take_run(step.events, leaf.index, nodes.room_for_run(at.end - at.token));
      if (leaves != 0) nodes.add_run(leaf.label, leaves);
    }
    if (int64_t level = 2; drops_member && (!at.pass_above(1, level) || level != 2)) return false;
  }
  return false;
}

}  // namespace shiftwork
