// What libFuzzer runs, and what the tests run on its past findings. A target aborts or crashes on a fault.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork::test {

struct FuzzTarget {
  std::string_view name;
  // Returns whether the input was good enough to get past the first checks.
  bool (*run)(const std::string& input);
  // Made from the checkout's own files, so it must be the working directory.
  std::vector<std::string> (*seeds)();
};

std::span<const FuzzTarget> fuzz_targets();

}  // namespace shiftwork::test
