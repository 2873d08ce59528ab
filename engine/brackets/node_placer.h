// Takes the nodes of a value in the order of their text, and gives them in the order of their objects' members.
//
// When an object ends, each child is told its distance from it. One pass then moves every node to its place, so the
// time is linear however deeply objects nest.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/base/arena.h"
#include "engine/tables/bracket_table.h"
#include "engine/value/record.h"

namespace shiftwork {

class NodePlacer {
 public:
  NodePlacer(size_t name_count, std::pmr::memory_resource* memory) : members_(name_count), runs_(memory) {}

  void clear() {
    count_ = child_count_ = run_nodes_ = 0;
    open_ = kNone;
  }
  void add_leaf(uint32_t label, uint32_t conversion, Extent extent) {
    add_child({Node::Kind::kLeaf, label, conversion, extent, 1});
  }
  // Where up to `most` leaves of an array may be written, which add_run() then adds as one entry.
  Node* room_for_run(size_t most) { return runs_.reserve(run_nodes_ + most, run_nodes_) + run_nodes_; }
  void add_run(uint32_t label, uint32_t count) {
    add_child({kRun, label, run_nodes_, {0, 0}, count});
    run_nodes_ += count;
  }
  void open(uint32_t label, uint32_t first_token) {
    add_child({Node::Kind::kObject, label, 0, {first_token, child_count_ + 1}, 1});
    open_ = count_ - 1;
  }
  uint32_t first_token() const { return entries_[open_].node.extent.begin; }
  bool is_key() const { return entries_[open_].node.name == kKeyLabel; }
  void close_as_text(uint32_t conversion, Extent extent);
  // False where damaged tables gave children that do not fit the outline.
  bool close(const ValueOutline& outline);
  // Valid until the next call.
  std::span<const Node> finish();

 private:
  // No node here has this kind otherwise. Its index is where its leaves start in `runs_`.
  static constexpr Node::Kind kRun = Node::Kind::kComputed;

  // While a node is open, its extent holds its first token and where its children start in `children_`.
  struct Entry {
    Node node;
    uint32_t parent, distance;
  };
  // The children that have one name, in the object being closed.
  struct Member {
    uint32_t size = 0, count = 0, next = 0;
    bool repeated = false;
  };

  void add(const Node& node, uint32_t distance) {
    if (count_ == entries_.size()) grow();
    entries_[count_++] = {node, open_, distance};
  }
  void add_child(const Node& node) {
    add(node, 0);
    children_[child_count_++] = count_ - 1;
  }
  void grow();
  bool place_members(std::span<const ValueSchema::Member> members, uint32_t first_child, uint32_t& size);
  bool place_pairs(bool lists_values, uint32_t first_child, uint32_t& size);

  std::vector<Entry> entries_;
  std::vector<uint32_t> children_;  // of the open nodes, outermost first
  uint32_t count_ = 0, child_count_ = 0, open_ = kNone;
  std::vector<Member> members_;  // per name
  RawBuffer<Node> runs_;
  uint32_t run_nodes_ = 0;
  std::vector<Node> placed_;
};

}  // namespace shiftwork
