#include "engine/input/decoder.h"

#include <cstring>

namespace shiftwork {

bool Decoder::read_more() {
  size_t kept = unread_.size();
  if (kept > 0) std::memmove(buffer_.data(), unread_.data(), kept);
  size_t size = inner_->read(offset_, std::span(buffer_).subspan(kept));
  offset_ += size;
  inner_->release(offset_);
  unread_ = std::span(buffer_).first(kept + size);
  return size > 0;
}

}  // namespace shiftwork
