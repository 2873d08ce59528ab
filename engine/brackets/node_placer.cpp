#include "engine/brackets/node_placer.h"

namespace shiftwork {

void NodePlacer::grow() {
  entries_.resize(2 * entries_.size() + 64);
  children_.resize(entries_.size());
}

void NodePlacer::close_as_text(uint32_t conversion, Extent extent) {
  Entry& entry = entries_[open_];
  child_count_ = entry.node.extent.end;
  entry.node = {Node::Kind::kLeaf, entry.node.name, conversion, extent, 1};
  count_ = open_ + 1;
  open_ = entry.parent;
}

bool NodePlacer::close(const ValueOutline& outline) {
  const uint32_t first_child = entries_[open_].node.extent.end;
  const bool is_array = outline.form == ValueSchema::Form::kArray;
  uint32_t size = 1;
  if (is_array) {
    for (uint32_t i = first_child; i < child_count_; ++i) {
      Entry& item = entries_[children_[i]];
      item.node.name = kNone;
      item.distance = size;
      size += item.node.size;
    }
  } else if (!place_members(outline.members, first_child, size) ||
             !place_pairs(outline.lists_values, first_child, size)) {
    return false;
  }
  Entry& entry = entries_[open_];
  entry.node = {is_array ? Node::Kind::kArray : Node::Kind::kObject, entry.node.name, 0, {0, 0}, size};
  child_count_ = first_child;
  open_ = entry.parent;
  return true;
}

// Leaves only the children without a name in `children_`.
bool NodePlacer::place_members(std::span<const ValueSchema::Member> members, uint32_t first_child, uint32_t& size) {
  const size_t name_count = members_.size();
  uint32_t unplaced = 0;
  for (uint32_t i = first_child; i < child_count_; ++i) {
    const Node& child = entries_[children_[i]].node;
    if (child.name >= name_count) continue;
    members_[child.name].size += child.size;
    ++members_[child.name].count;
    ++unplaced;
  }
  for (const ValueSchema::Member& member : members) {
    Member& found = members_[member.name];
    if (member.repeated) {
      add({Node::Kind::kArray, member.name, 0, {0, 0}, found.size + 1}, size++);
    } else if (found.count == 0) {
      add({Node::Kind::kNull, member.name, 0, {0, 0}, 1}, size++);
    }
    unplaced -= member.repeated ? found.count : found.count != 0;
    size += found.size;
    found = {0, 0, size - found.size, member.repeated};
  }
  if (unplaced != 0) {
    members_.assign(name_count, {});
    return false;
  }
  uint32_t kept = first_child;
  for (uint32_t i = first_child; i < child_count_; ++i) {
    Entry& child = entries_[children_[i]];
    if (child.node.name >= name_count) {
      children_[kept++] = children_[i];
      continue;
    }
    Member& member = members_[child.node.name];
    child.distance = member.next;
    member.next += child.node.size;
    if (member.repeated) child.node.name = kNone;
  }
  child_count_ = kept;
  return true;
}

bool NodePlacer::place_pairs(bool lists_values, uint32_t first_child, uint32_t& size) {
  for (uint32_t i = first_child; i < child_count_;) {
    Entry& key = entries_[children_[i++]];
    if (key.node.name != kKeyLabel) return false;
    key.node.kind = Node::Kind::kKey;
    key.node.name = kNone;
    key.distance = size++;
    const uint32_t first_value = i, place = size;
    size += lists_values;
    for (; i < child_count_ && entries_[children_[i]].node.name == kValueLabel; ++i) {
      Entry& value = entries_[children_[i]];
      value.node.name = kNone;
      value.distance = size;
      size += value.node.size;
    }
    if (lists_values) {
      add({Node::Kind::kArray, kNone, 0, {0, 0}, size - place}, place);
    } else if (i == first_value) {
      add({Node::Kind::kNull, kNone, 0, {0, 0}, 1}, size++);
    } else if (i != first_value + 1) {
      return false;
    }
  }
  return true;
}

// A parent stands before its children, so its distance has become its place by the time they ask.
std::span<const Node> NodePlacer::finish() {
  Entry* entries = entries_.data();
  const uint32_t size = entries[0].node.size;
  if (placed_.size() < size) placed_.resize(2 * size_t{size});
  Node* placed = placed_.data();
  placed[0] = entries[0].node;
  placed[0].name = kNone;
  for (uint32_t i = 1; i < count_; ++i) {
    const Node& node = entries[i].node;
    Node* place = placed + (entries[i].distance += entries[entries[i].parent].distance);
    if (node.kind == kRun) {
      std::copy_n(runs_.data() + node.index, node.size, place);
    } else {
      *place = node;
    }
  }
  return {placed, size};
}

}  // namespace shiftwork
