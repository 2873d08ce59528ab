#include "engine/frame/moved_crs.h"

#include <algorithm>

namespace shiftwork {

uint64_t MovedCrs::move(uint64_t begin, uint64_t end) {
  moved_.push_back({begin, end - begin, originals_.size()});
  originals_ += window_.view(begin, end);
  std::string_view rest = std::string_view(originals_).substr(moved_.back().kept_at);
  char* out = window_.at(begin);
  for (size_t crlf; (crlf = rest.find("\r\n")) != std::string_view::npos; rest.remove_prefix(crlf + 1)) {
    out += rest.copy(out, crlf);
  }
  out += rest.copy(out, rest.size());
  std::fill(out, window_.at(end), '\r');
  return begin + (out - window_.at(begin));
}

// A record that was read anew in the meantime gets the bytes that it has already.
void MovedCrs::put_back(uint64_t from, uint64_t to) {
  auto moved = std::ranges::lower_bound(moved_, from, {}, &Moved::begin);
  for (; moved != moved_.end() && moved->begin < to && moved->begin + moved->size <= window_.end(); ++moved) {
    originals_.copy(window_.at(moved->begin), moved->size, moved->kept_at);
  }
}

void MovedCrs::forget() {
  moved_.clear();
  originals_.clear();
}

}  // namespace shiftwork
