// Runs `shiftwork parse` and compares what comes out.
#pragma once

#include <string>
#include <string_view>

#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {

// Runs a script in `dir`.
inline Outcome shell_in(const TempDir& dir, const std::string& script) {
  return shell("cd '" + dir.path() + "'\n" + script);
}

// The output for an input that must have no reject.
inline std::string parsed(const std::string& arguments, std::string_view input) {
  Outcome outcome = shell("shiftwork parse -q " + arguments, input);
  INFO(arguments << "\n" << input.substr(0, 500) << "\n" << outcome.err);
  CHECK(outcome.status == 0);
  if (outcome.out.ends_with('\n')) outcome.out.pop_back();
  return outcome.out;
}

inline bool is_rejected(const std::string& arguments, std::string_view input) {
  Outcome outcome = shell("shiftwork parse " + arguments, input);
  return outcome.status == 1 && outcome.out.empty();
}

inline void check_says(const Outcome& outcome, int status, std::string_view message) {
  INFO(outcome.err);
  CHECK(outcome.status == status);
  CHECK(outcome.err.find(message) != std::string::npos);
}

inline std::string repeated(std::string_view text, size_t count) {
  std::string all;
  for (size_t i = 0; i < count; ++i) all += text;
  return all;
}

}  // namespace shiftwork::test
