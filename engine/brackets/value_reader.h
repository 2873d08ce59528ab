// Checks tokens with the bracket automaton, and makes the nodes of their value from its events, in one pass.
#pragma once

#include <cstdint>
#include <memory_resource>
#include <span>
#include <vector>

#include "engine/base/arena.h"
#include "engine/brackets/node_placer.h"
#include "engine/tables/bracket_table.h"
#include "engine/value/key_filter.h"
#include "engine/value/record_writer.h"

namespace shiftwork {

class ValueReader {
 public:
  // A step of the automaton that is still to be taken, and how many events from there on have been dealt with.
  struct Place {
    size_t token = 0;
    uint32_t state = 0, events_done = 0;
    uint32_t saved = 0;  // if not 0, the step closes a bracket that the value opened, which saved this
  };

  // The tables of `type` must find values. Without `needs.nodes` it only checks.
  ValueReader(const RecordType& type, const RecordNeeds& needs, std::pmr::memory_resource* memory);

  // Reads the value that the next event starts, and moves `place` to the step that ends it. False if the tokens are
  // wrong or run out. `record` gives their text, so that members which are not selected can be left out.
  bool read(std::span<const Token> tokens, const Record& record, Place& place);
  // Likewise for all of a sentence. Without a record, nothing is left out.
  bool read_sentence(std::span<const Token> tokens, const Record* record);
  // Valid until the next call.
  std::span<const Node> nodes() const { return nodes_; }
  // The number of tokens before the place of the value's last event.
  size_t end() const { return end_; }

 private:
  struct Walk;
  class Direct;

  bool run(Walk& walk, const Record* record);
  bool pass_value(Walk& walk);
  template <class Nodes>
  bool build(Walk& walk, const Record* record, Nodes& nodes);

  const RecordType& type_;
  const BracketTable& table_;
  KeyFilter filter_;
  bool builds_nodes_;
  bool keeps_order_;  // no object has fixed members or lists of values, so nodes stand as their tokens do
  bool filters_;
  std::vector<uint8_t> starts_run_;  // per event: it is its step's only one, and a leaf of an array
  NodePlacer placer_;
  RawBuffer<uint16_t> stack_;
  RawBuffer<Node> direct_;
  std::span<const Node> nodes_;
  size_t end_ = 0;
};

}  // namespace shiftwork
