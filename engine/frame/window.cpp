#include "engine/frame/window.h"

#include <algorithm>
#include <cstring>

#include "engine/batch/phase_timer.h"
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
  bytes_.reserve(kSlack);
}

void Window::extend_to(uint64_t offset) {
  if (offset <= end_ || exhausted_) return;
  PhaseTimer timer(phases_.read);
  // A request far past the end of a short input must not reserve memory for it.
  constexpr uint64_t kGrowthStep = 4 << 10;
  while (end_ < offset && !exhausted_) {
    uint64_t known = input_.source->length_up_to(offset);
    uint64_t target = std::min(offset, std::max(known, end_) + kGrowthStep);
    size_t held = end_ - begin_, wanted = target - end_;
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
  if (cr_as_lf_) std::memmove(original_.data(), original(offset), end_ - offset);
  std::memmove(bytes_.data(), at(offset), end_ - offset + kPadding);
  begin_ = offset;
}

uint64_t Window::find(char byte, uint64_t from) const {
  if (from >= end_) return end_;
  const auto* found = static_cast<const char*>(std::memchr(at(from), byte, end_ - from));
  return found == nullptr ? end_ : begin_ + (found - bytes_.data());
}

}  // namespace shiftwork
