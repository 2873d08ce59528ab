#pragma once

#include <optional>
#include <string_view>

#include "engine/batch/options.h"

namespace shiftwork {

std::string_view kernel_name(Kernel kernel);
std::optional<Kernel> kernel_named(std::string_view name);
bool cpu_has(Kernel kernel);
// The best that the processor has for kAuto. Throws Error for one that it lacks.
Kernel resolve_kernel(Kernel wanted);

}  // namespace shiftwork
