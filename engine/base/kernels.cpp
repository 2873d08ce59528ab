#include "engine/base/kernels.h"

#include <algorithm>
#include <array>
#include <string>

#include "shiftwork/error.h"

namespace shiftwork {
namespace {

constexpr std::array<std::string_view, 5> kKernelNames = {"auto", "reference", "portable", "avx2", "avx512"};

}  // namespace

std::string_view kernel_name(Kernel kernel) { return kKernelNames[static_cast<size_t>(kernel)]; }

std::optional<Kernel> kernel_named(std::string_view name) {
  const auto* found = std::find(kKernelNames.begin(), kKernelNames.end(), name);
  if (found == kKernelNames.end()) return std::nullopt;
  return static_cast<Kernel>(found - kKernelNames.begin());
}

bool cpu_has(Kernel kernel) {
#if defined(__x86_64__)
  if (kernel == Kernel::kAvx2) return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
  if (kernel == Kernel::kAvx512) {
    return __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512vbmi") && __builtin_cpu_supports("avx512vbmi2");
  }
#endif
  return kernel != Kernel::kAvx2 && kernel != Kernel::kAvx512;
}

Kernel resolve_kernel(Kernel wanted) {
  if (wanted == Kernel::kAuto) {
    return cpu_has(Kernel::kAvx512) ? Kernel::kAvx512 : cpu_has(Kernel::kAvx2) ? Kernel::kAvx2 : Kernel::kPortable;
  }
  if (cpu_has(wanted)) return wanted;
  throw Error(Error::Kind::kUsage, "this processor cannot run the " + std::string(kernel_name(wanted)) + " kernel");
}

}  // namespace shiftwork
