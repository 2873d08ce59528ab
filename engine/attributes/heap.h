// The texts and sets of one record. Both are persistent: making a new one from an old one copies almost nothing.
// A number that names no text or set stands for the empty one, so damaged code is harmless.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/base/arena.h"

namespace shiftwork::attributes {

// Texts are ropes, laid out flat only when their bytes are needed.
class TextHeap {
 public:
  static constexpr size_t kMaxBytes = size_t{1} << 28;  // in one joined text, and in all copies together

  explicit TextHeap(const std::vector<std::string>& constants);
  void reset();

  int64_t borrow(std::string_view text);
  int64_t copy(std::string_view text);
  int64_t join(int64_t left, int64_t right);
  size_t size(int64_t text) const { return ropes_[checked(text)].size; }
  std::string_view view(int64_t text);
  // Writes size(text) bytes.
  void write(int64_t text, char* out);

  // Whether some result since the last call was empty for lack of room.
  bool take_overflow() { return std::exchange(overflowed_, false); }

 private:
  struct Rope {
    const char* data;  // null for a join
    size_t size;
    uint32_t left, right;
  };

  uint32_t checked(int64_t text) const { return static_cast<uint64_t>(text) < ropes_.size() ? text : 0; }
  char* allocate(size_t size);

  std::vector<Rope> ropes_;
  size_t constant_count_;
  Arena bytes_{std::pmr::get_default_resource()};
  std::vector<uint32_t> pending_;
  bool overflowed_ = false;
};

// Elements are numbered as they are first added, and a set is a trie over those numbers with bitmaps as leaves.
class SetHeap {
 public:
  struct Element {
    int64_t integer;
    std::string_view text;
  };

  // Reads no element's text, which may lie in a block that is gone by then.
  void reset();

  // The text of an element must last while the record is evaluated.
  int64_t add(int64_t set, Element element);
  bool has(int64_t set, Element element) const;
  int64_t unite(int64_t left, int64_t right) { return merge(checked(left), checked(right)); }
  uint32_t size(int64_t set) const { return nodes_[checked(set)].size; }
  // In increasing order.
  std::vector<Element> elements(int64_t set) const;

 private:
  // Covers the numbers below 128 << 2 * height. A part may be lower than its place allows.
  struct Node {
    std::array<uint32_t, 4> parts{};  // nodes, or at height 0 bits
    uint32_t size = 0, height = 0;
  };
  static constexpr uint32_t kFree = UINT32_MAX;
  static constexpr size_t kFewestSlots = 16;

  // The slot that holds the element's number, or the free one where it belongs.
  size_t slot_of(Element element) const;
  void grow();
  uint32_t checked(int64_t set) const { return static_cast<uint64_t>(set) < nodes_.size() ? set : 0; }
  bool contains(uint32_t set, uint32_t number) const;
  // These recurse once per level, of which there are at most 14.
  uint32_t insert(uint32_t set, uint32_t number);
  uint32_t merge(uint32_t left, uint32_t right);
  void collect(uint32_t set, uint32_t base, std::vector<Element>& out) const;

  std::vector<Node> nodes_{1};
  std::vector<Element> elements_;
  std::vector<uint32_t> numbers_ = std::vector<uint32_t>(kFewestSlots, kFree);  // a hash table, at most half full
};

}  // namespace shiftwork::attributes
