#pragma once

#include <string>

#include "tests/support/catch.h"
#include "tests/support/files.h"

namespace shiftwork::test {

// The output of `shiftwork parse`, which must accept everything.
inline std::string parsed(const std::string& arguments, std::string_view input = {}) {
  Outcome outcome = shell("shiftwork parse " + arguments, input);
  INFO(arguments << "\n" << outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome.out;
}

inline std::string repeated(const std::string& line, size_t count) {
  std::string text;
  while (count-- > 0) text += line;
  return text;
}

}  // namespace shiftwork::test
