#include "engine/types/record_editor.h"

#include <algorithm>
#include <memory>

namespace shiftwork {

void RecordEditor::apply(Record& record, Arena& arena) {
  if (replaced_.empty() && wrapped_.empty()) return;
  std::span<const Node> before = record.shape->nodes;
  nodes_.assign(before.begin(), before.end());
  uint32_t kept = 0;
  for (const Node& node : before) kept = node.kind == Node::Kind::kComputed ? std::max(kept, node.index + 1) : kept;
  auto* computed = arena.make<Scalar>(kept + values_.size());
  std::uninitialized_copy(values_.begin(), values_.end(), std::uninitialized_copy_n(record.computed, kept, computed));

  bool moves_nodes = !wrapped_.empty();
  for (uint32_t i = 0; i < replaced_.size(); ++i) {
    Node& node = nodes_[replaced_[i]];
    moves_nodes |= node.size > 1;
    node = {Node::Kind::kComputed, node.name, kept + i, {0, 0}, 1};
  }
  if (moves_nodes) restructure(before);

  record.computed = computed;
  if (const Shape* shared = shared_shape(*record.shape)) {
    record.shape = shared;
    return;
  }
  record.shape = new (arena.make<Shape>())
      Shape{.type = record.shape->type, .nodes = arena.copy<Node>(nodes_), .derivation = record.shape->derivation};
}

// Drops what was below the replaced nodes, adds the arrays, and counts the sizes anew.
void RecordEditor::restructure(std::span<const Node> before) {
  std::ranges::sort(wrapped_);
  std::vector<Node> after;
  std::vector<std::pair<size_t, uint32_t>> open;  // a node of `after`, and where it ends in `before`
  for (uint32_t i = 0; i < before.size();) {
    Node node = nodes_[i];
    if (std::ranges::binary_search(wrapped_, i)) {
      open.emplace_back(after.size(), i + before[i].size);
      after.push_back({Node::Kind::kArray, std::exchange(node.name, kNone), 0, {0, 0}, 0});
    }
    open.emplace_back(after.size(), i + before[i].size);
    after.push_back(node);
    i += node.kind == Node::Kind::kComputed ? before[i].size : 1;
    for (; !open.empty() && open.back().second == i; open.pop_back()) {
      after[open.back().first].size = static_cast<uint32_t>(after.size() - open.back().first);
    }
  }
  nodes_ = std::move(after);
}

const Shape* RecordEditor::shared_shape(const Shape& before) {
  constexpr size_t kMostShared = 256, kMostNodes = 512;
  if (before.plan == nullptr || !before.derivation.tokens.empty() || nodes_.size() > kMostNodes) return nullptr;
  auto key = static_cast<uint64_t>(reinterpret_cast<uintptr_t>(&before));
  for (uint32_t node : replaced_) key = key * 0x9E3779B97F4A7C15 + node;
  auto found = shared_.find(key);
  if (found == shared_.end()) {
    if (shared_.size() == kMostShared) return nullptr;
    SharedShape& made = shared_[key];
    made.nodes = nodes_;
    made.shape = {.type = before.type, .nodes = made.nodes, .plan = &made.plan};
    return &made.shape;
  }
  auto same = [](const Node& a, const Node& b) {
    return a.kind == b.kind && a.name == b.name && a.index == b.index && a.extent.begin == b.extent.begin &&
           a.extent.end == b.extent.end && a.size == b.size;
  };
  return std::ranges::equal(found->second.nodes, nodes_, same) ? &found->second.shape : nullptr;
}

}  // namespace shiftwork
