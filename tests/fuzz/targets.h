// What libFuzzer runs, and what the tests run on its seeds. A target aborts or crashes on a fault.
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

// Where a target takes two things, this stands between them.
constexpr std::string_view kDivider = "\n%%%%\n";
std::pair<std::string, std::string> divided(const std::string& input);

// Aborts, saying `what`, unless they are equal.
void insist_same(const std::string& got, const std::string& wanted, const char* what);

}  // namespace shiftwork::test
