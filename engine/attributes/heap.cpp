#include "engine/attributes/heap.h"

#include <xxhash.h>

#include <algorithm>
#include <bit>
#include <tuple>

namespace shiftwork::attributes {
namespace {

// How many numbers each part of a trie node covers.
uint64_t part_span(uint32_t height) { return uint64_t{32} << 2 * height; }

}  // namespace

TextHeap::TextHeap(const std::vector<std::string>& constants) : ropes_{{"", 0}}, constant_count_(constants.size() + 1) {
  for (const std::string& text : constants) ropes_.push_back({text.data(), text.size()});
}

void TextHeap::reset() {
  ropes_.resize(constant_count_);
  if (bytes_.used() != 0) bytes_.reset();
}

char* TextHeap::allocate(size_t size) {
  if (bytes_.used() + size <= kMaxBytes) return bytes_.make<char>(size);
  overflowed_ = true;
  return nullptr;
}

int64_t TextHeap::borrow(std::string_view text) {
  if (text.empty()) return 0;
  ropes_.push_back({text.data(), text.size()});
  return ropes_.size() - 1;
}

int64_t TextHeap::copy(std::string_view text) {
  char* data = text.empty() ? nullptr : allocate(text.size());
  return data == nullptr ? 0 : borrow({data, text.copy(data, text.size())});
}

int64_t TextHeap::join(int64_t left, int64_t right) {
  if (size(left) == 0) return right;
  if (size(right) == 0) return left;
  if (size(left) + size(right) > kMaxBytes) {
    overflowed_ = true;
    return 0;
  }
  ropes_.push_back({nullptr, size(left) + size(right), checked(left), checked(right)});
  return ropes_.size() - 1;
}

std::string_view TextHeap::view(int64_t text) {
  Rope& rope = ropes_[checked(text)];
  if (rope.data == nullptr) {
    char* data = allocate(rope.size);
    if (data == nullptr) return {};
    write(text, data);
    rope.data = data;
  }
  return {rope.data, rope.size};
}

void TextHeap::write(int64_t text, char* out) {
  pending_.assign(1, checked(text));
  while (!pending_.empty()) {
    const Rope& rope = ropes_[pending_.back()];
    pending_.pop_back();
    if (rope.data != nullptr) {
      out = std::copy_n(rope.data, rope.size, out);
    } else {
      pending_.insert(pending_.end(), {rope.right, rope.left});
    }
  }
}

void SetHeap::reset() {
  if (elements_.empty()) return;
  nodes_.resize(1);
  numbers_.assign(kFewestSlots, kFree);
  elements_.clear();
}

size_t SetHeap::slot_of(Element element) const {
  size_t slot = XXH3_64bits_withSeed(element.text.data(), element.text.size(), element.integer);
  for (;; ++slot) {
    slot &= numbers_.size() - 1;
    if (numbers_[slot] == kFree) return slot;
    const Element& held = elements_[numbers_[slot]];
    if (held.integer == element.integer && held.text == element.text) return slot;
  }
}

void SetHeap::grow() {
  numbers_.assign(2 * numbers_.size(), kFree);
  for (uint32_t number = 0; number < elements_.size(); ++number) numbers_[slot_of(elements_[number])] = number;
}

int64_t SetHeap::add(int64_t set, Element element) {
  if (2 * elements_.size() >= numbers_.size()) grow();
  uint32_t& number = numbers_[slot_of(element)];
  if (number == kFree) {
    number = elements_.size();
    elements_.push_back(element);
  }
  return contains(checked(set), number) ? set : insert(checked(set), number);
}

bool SetHeap::has(int64_t set, Element element) const {
  if (size(set) == 0) return false;
  uint32_t number = numbers_[slot_of(element)];
  return number != kFree && contains(checked(set), number);
}

bool SetHeap::contains(uint32_t set, uint32_t number) const {
  for (const Node* node = &nodes_[set]; number < 4 * part_span(node->height);) {
    uint32_t part = node->parts[number / part_span(node->height)];
    number %= part_span(node->height);
    if (node->height == 0) return (part >> number & 1) != 0;
    node = &nodes_[part];
  }
  return false;
}

uint32_t SetHeap::insert(uint32_t set, uint32_t number) {
  Node node = nodes_[set];
  while (number >= 4 * part_span(node.height)) node = {{set}, node.size, node.height + 1};
  uint32_t& part = node.parts[number / part_span(node.height)];
  number %= part_span(node.height);
  part = node.height == 0 ? part | 1u << number : insert(part, number);
  ++node.size;
  nodes_.push_back(node);
  return nodes_.size() - 1;
}

uint32_t SetHeap::merge(uint32_t left, uint32_t right) {
  if (left == right || right == 0) return left;
  if (left == 0) return right;
  if (nodes_[left].height < nodes_[right].height) std::swap(left, right);
  Node node = nodes_[left], other = nodes_[right];
  if (other.height < node.height) other.parts = {right};
  node.size = 0;
  for (size_t i = 0; i < 4; ++i) {
    node.parts[i] = node.height == 0 ? node.parts[i] | other.parts[i] : merge(node.parts[i], other.parts[i]);
    node.size += node.height == 0 ? std::popcount(node.parts[i]) : nodes_[node.parts[i]].size;
  }
  // Keeping the old node keeps later merges short.
  if (node.size == nodes_[left].size) return left;
  if (node.size == other.size) return right;
  nodes_.push_back(node);
  return nodes_.size() - 1;
}

void SetHeap::collect(uint32_t set, uint32_t base, std::vector<Element>& out) const {
  const Node& node = nodes_[set];
  for (uint32_t part : node.parts) {
    if (node.height > 0) collect(part, base, out);
    for (; node.height == 0 && part != 0; part &= part - 1) out.push_back(elements_[base + std::countr_zero(part)]);
    base += part_span(node.height);
  }
}

std::vector<SetHeap::Element> SetHeap::elements(int64_t set) const {
  std::vector<Element> out;
  collect(checked(set), 0, out);
  std::sort(out.begin(), out.end(),
            [](Element a, Element b) { return std::tie(a.integer, a.text) < std::tie(b.integer, b.text); });
  return out;
}

}  // namespace shiftwork::attributes
