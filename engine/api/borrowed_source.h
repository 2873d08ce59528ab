#pragma once

#include <algorithm>
#include <span>

#include "engine/input/source.h"

namespace shiftwork {

// The caller's memory, read as one byte per item.
template <class Item>
class BorrowedSource final : public Source {
 public:
  explicit BorrowedSource(std::span<const Item> items) : items_(items) {}

  size_t read(uint64_t offset, std::span<char> buffer) override {
    if (offset >= items_.size()) return 0;
    size_t size = std::min<uint64_t>(buffer.size(), items_.size() - offset);
    std::copy_n(items_.data() + offset, size, buffer.data());
    return size;
  }
  uint64_t length_up_to(uint64_t limit) override { return std::min<uint64_t>(limit, items_.size()); }
  bool seekable() const override { return true; }

 private:
  std::span<const Item> items_;
};

}  // namespace shiftwork
