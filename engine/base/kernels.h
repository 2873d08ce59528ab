#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace shiftwork {

enum class Kernel : uint8_t { kAuto, kReference, kPortable, kAvx2, kAvx512 };

std::string_view kernel_name(Kernel kernel);
std::optional<Kernel> kernel_named(std::string_view name);
bool cpu_has(Kernel kernel);
// The best that the processor has for kAuto. Throws Error for one that it lacks.
Kernel resolve_kernel(Kernel wanted);

}  // namespace shiftwork
