#include "engine/frame/window.h"

#include <algorithm>
#include <cstring>

#include "engine/base/phase_timer.h"
#include "engine/value/record.h"
#include "shiftwork/error.h"

namespace shiftwork {

Window::Window(const Input& input, std::pmr::memory_resource* memory, Phases& phases, bool cr_as_lf)
    : input_(input), phases_(phases), cr_as_lf_(cr_as_lf), bytes_(memory), original_(memory) {
  reset(0);
}

void Window::reset(uint64_t offset) {
  begin_ = end_ = offset;
  exhausted_ = false;
  invalidate_pointers(0);
  bytes_.reserve(end_ - origin() + kSlack);
  if (cr_as_lf_) original_.reserve(end_ - origin() + kPadding);
}

void Window::extend_to(uint64_t offset) {
  if (offset <= end_ || exhausted_) return;
  PhaseTimer timer(phases_.read);
  invalidate_pointers(end_ - origin());
  // A request far past the end of a short input must not reserve memory for it.
  constexpr uint64_t kGrowthStep = 4 << 10;
  while (end_ < offset && !exhausted_) {
    uint64_t known = input_.source->length_up_to(offset);
    uint64_t target = std::min(offset, std::max(known, end_) + kGrowthStep);
    size_t held = end_ - origin(), wanted = target - end_;
    char* fresh = bytes_.reserve(held + wanted + kSlack, held) + held;
    size_t got = input_.source->read(end_, {fresh, wanted});
    if (cr_as_lf_) {
      std::memcpy(original_.reserve(held + wanted + kPadding, held) + held, fresh, got);
      std::replace(fresh, fresh + got, '\r', '\n');
    }
    end_ += got;
    exhausted_ = got < wanted;
    if (end_ < known) throw Error(Error::Kind::kIo, input_.name + ": the file shrank while it was being read");
  }
  std::memset(at(end_), 0, kPadding);
}

void Window::drop_before(uint64_t offset) {
  // Moving what remains is only worth it when it frees more than it moves.
  if (offset - begin_ < end_ - offset) return;
  uint64_t old_origin = origin();
  begin_ = offset;
  size_t dropped = origin() - old_origin, held = end_ - origin();
  if (cr_as_lf_) std::memmove(original_.data(), original_.data() + dropped, held);
  std::memmove(bytes_.data(), bytes_.data() + dropped, held + kPadding);
  invalidate_pointers(held + kPadding);
}

void Window::invalidate_pointers(size_t kept) {
  bytes_.invalidate(kept);
  original_.invalidate(kept);
}

uint64_t Window::find(char byte, uint64_t from) const {
  if (from >= end_) return end_;
  const auto* found = static_cast<const char*>(std::memchr(at(from), byte, end_ - from));
  return found == nullptr ? end_ : origin() + (found - bytes_.data());
}

}  // namespace shiftwork
