// Tells a file's format by trying the built-in ones on its head.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "formats/csv/header.h"

namespace shiftwork {

// A head of this size is taken to be cut off.
constexpr size_t kDetectionHeadSize = 64 << 10;

// The built-in format that fits best, if any does.
std::optional<std::string> fitting_format(const std::string& head, const HeaderSettings& header = {});

// The same, but throws an Error that says which came closest and where it failed in the input `name`, followed by
// `advice` if that has any.
std::string choose_format(const std::string& name, const std::string& head, const HeaderSettings& header,
                          const std::function<std::optional<std::string>()>& advice);

}  // namespace shiftwork
