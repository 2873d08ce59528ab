#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "engine/tables/conversion.h"
#include "inspect/generate/random.h"

namespace shiftwork {

// A value of the conversion's type, or else one that suits a field called `name`, if either suggests any.
std::optional<std::string> plausible_value(const Conversion& conversion, std::string_view name, Random& random);

}  // namespace shiftwork
