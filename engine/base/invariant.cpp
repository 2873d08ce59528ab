#include "engine/base/invariant.h"

#include <fmt/format.h>

#include <stdexcept>

namespace shiftwork {

// It throws, so that a host program lives on and no unfinished output is left behind.
void fail_invariant(const char* condition, const char* file, int line) {
  throw std::logic_error(fmt::format("internal fault at {}:{}: {} does not hold", file, line, condition));
}

}  // namespace shiftwork
