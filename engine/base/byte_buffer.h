#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <new>
#include <string_view>
#include <utility>

namespace shiftwork {

// Growing output. Unlike a string, it lets a loop write past the end and say afterwards how much counts.
class ByteBuffer {
 public:
  ByteBuffer() = default;
  ByteBuffer(ByteBuffer&& other) noexcept { swap(other); }
  ByteBuffer& operator=(ByteBuffer&& other) noexcept {
    swap(other);
    return *this;
  }
  ~ByteBuffer() { std::free(begin_); }

  size_t size() const { return end_ - begin_; }
  size_t capacity() const { return limit_ - begin_; }
  bool empty() const { return end_ == begin_; }
  std::string_view view() const { return {begin_, size()}; }
  char* data() { return begin_; }
  char* end() { return end_; }
  char* limit() { return limit_; }

  // Returns the end, with at least `bytes` of room after it.
  char* room(size_t bytes) {
    if (static_cast<size_t>(limit_ - end_) < bytes) grow(bytes);
    return end_;
  }
  void set_end(char* end) { end_ = end; }
  void clear() { end_ = begin_; }

  void append(std::string_view bytes) {
    if (bytes.empty()) return;
    std::memcpy(room(bytes.size()), bytes.data(), bytes.size());
    end_ += bytes.size();
  }
  void push(char byte) {
    *room(1) = byte;
    ++end_;
  }
  template <class Value>
  void append_raw(Value value) {
    append({reinterpret_cast<const char*>(&value), sizeof value});
  }

  void swap(ByteBuffer& other) noexcept {
    std::swap(begin_, other.begin_);
    std::swap(end_, other.end_);
    std::swap(limit_, other.limit_);
  }

 private:
  [[gnu::noinline]] void grow(size_t bytes) {
    size_t used = size(), wanted = std::max(used + bytes + 64, 2 * capacity());
    auto* grown = static_cast<char*>(std::realloc(begin_, wanted));
    if (!grown) throw std::bad_alloc();
    begin_ = grown;
    end_ = grown + used;
    limit_ = grown + wanted;
  }

  char *begin_ = nullptr, *end_ = nullptr, *limit_ = nullptr;
};

}  // namespace shiftwork
