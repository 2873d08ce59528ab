#include "engine/base/arena.h"

#include <memory>

namespace shiftwork {

#if defined(__SANITIZE_ADDRESS__)
const bool kPoisonsReusedMemory = true;
#elif defined(__has_feature)
const bool kPoisonsReusedMemory = __has_feature(address_sanitizer) != 0;
#else
const bool kPoisonsReusedMemory = false;
#endif

Arena::~Arena() {
  reset();
  for (std::span<std::byte> chunk : chunks_) upstream_->deallocate(chunk.data(), chunk.size(), kAlignment);
}

void Arena::reset() {
  for (std::span<std::byte> chunk : oversize_) upstream_->deallocate(chunk.data(), chunk.size(), kAlignment);
  oversize_.clear();
  for (; kPoisonsReusedMemory && !chunks_.empty(); chunks_.pop_back()) {
    upstream_->deallocate(chunks_.back().data(), kChunkSize, kAlignment);
  }
  chunks_in_use_ = used_ = 0;
  free_ = {};
}

void* Arena::take_chunk(size_t size) {
  auto allocate = [&](size_t bytes) {
    return std::span(static_cast<std::byte*>(upstream_->allocate(bytes, kAlignment)), bytes);
  };
  if (size > kChunkSize) return oversize_.emplace_back(allocate(size)).data();
  if (chunks_in_use_ == chunks_.size()) chunks_.push_back(allocate(kChunkSize));
  std::span<std::byte> chunk = chunks_[chunks_in_use_++];
  free_ = chunk.subspan(size);
  return chunk.data();
}

void* Arena::do_allocate(size_t size, size_t alignment) {
  size_t room = size + alignment;
  void* place = take(room);
  return std::align(alignment, size, place, room);
}

}  // namespace shiftwork
