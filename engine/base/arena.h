// Per-worker memory that is never handed back piece by piece.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <memory_resource>
#include <span>
#include <type_traits>
#include <vector>

namespace shiftwork {

// A view into reused memory reads other text and nothing fails. So under AddressSanitizer, memory that would be reused
// is freed instead, which poisons it for good.
extern const bool kPoisonsReusedMemory;

// A bump allocator. Unlike monotonic_buffer_resource it keeps its ordinary chunks over a reset.
class Arena final : public std::pmr::memory_resource {
 public:
  explicit Arena(std::pmr::memory_resource* upstream) : upstream_(upstream) {}
  ~Arena() override;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;

  // Uninitialised.
  template <class T>
  T* make(size_t count = 1) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= kAlignment);
    return static_cast<T*>(take(count * sizeof(T)));
  }
  template <class T>
  std::span<T> copy(std::span<const T> values) {
    T* data = make<T>(values.size());
    std::copy(values.begin(), values.end(), data);
    return {data, values.size()};
  }

  size_t used() const { return used_; }
  void reset();

 private:
  static constexpr size_t kAlignment = 16, kChunkSize = 64 << 10;

  void* take(size_t size) {
    size = (size + kAlignment - 1) & ~(kAlignment - 1);
    used_ += size;
    if (size > free_.size()) return take_chunk(size);
    void* taken = free_.data();
    free_ = free_.subspan(size);
    return taken;
  }
  void* take_chunk(size_t size);

  void* do_allocate(size_t size, size_t alignment) override;
  void do_deallocate(void*, size_t, size_t) override {}
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  std::pmr::memory_resource* upstream_;
  std::vector<std::span<std::byte>> chunks_, oversize_;
  size_t chunks_in_use_ = 0, used_ = 0;
  std::span<std::byte> free_;
};

// A growing array that leaves its elements uninitialised, so that capacity costs no memory until it is written.
template <class T>
class RawBuffer {
 public:
  explicit RawBuffer(std::pmr::memory_resource* memory) : memory_(memory) {}
  ~RawBuffer() { release(); }
  RawBuffer(const RawBuffer&) = delete;
  RawBuffer& operator=(const RawBuffer&) = delete;

  T* data() const { return data_; }
  size_t capacity() const { return capacity_; }

  // Makes room for `size` elements, of which the first `kept` survive.
  T* reserve(size_t size, size_t kept = 0) {
    if (size <= capacity_) return data_;
    size += size / 4;
    T* grown = static_cast<T*>(memory_->allocate(size * sizeof(T), kCacheLine));
    if (kept != 0) std::memcpy(grown, data_, kept * sizeof(T));
    release();
    capacity_ = size;
    return data_ = grown;
  }

  // Says that all pointers into the buffer are now invalid, though its first `kept` elements stay.
  void invalidate(size_t kept = 0) {
    if (!kPoisonsReusedMemory || data_ == nullptr) return;
    T* moved = static_cast<T*>(memory_->allocate(capacity_ * sizeof(T), kCacheLine));
    std::memcpy(moved, data_, kept * sizeof(T));
    memory_->deallocate(data_, capacity_ * sizeof(T), kCacheLine);
    data_ = moved;
  }

  void release() {
    if (data_ != nullptr) memory_->deallocate(data_, capacity_ * sizeof(T), kCacheLine);
    data_ = nullptr;
    capacity_ = 0;
  }

 private:
  static constexpr size_t kCacheLine = 64;
  std::pmr::memory_resource* memory_;
  T* data_ = nullptr;
  size_t capacity_ = 0;
};

}  // namespace shiftwork
