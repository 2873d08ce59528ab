#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace shiftwork {

// "; did you mean 'name'?" for the one of `names` that `typed` most likely misspells, or "" if none is close.
std::string did_you_mean(std::string_view typed, const std::vector<std::string>& names);

}  // namespace shiftwork
