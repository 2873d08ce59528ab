// A grammar, an input and all that must come of it.
#pragma once

#include <string>
#include <vector>

#include "tests/support/catch.h"
#include "tests/support/parsing.h"

namespace shiftwork::test {

struct LanguageCase {
  std::string grammar, input, output;
  std::string rejects;  // a line for each: its text, " => " and its message
};

inline void check_cases(const std::vector<LanguageCase>& cases) {
  for (const LanguageCase& example : cases) {
    CAPTURE(example.grammar, example.input);
    Parsed parsed = require_same_everywhere(compile_text(example.grammar), example.input);
    std::string rejects;
    for (const Reject& reject : parsed.rejects) rejects += reject.text + " => " + reject.message + "\n";
    CHECK(parsed.output == example.output);
    CHECK(rejects == example.rejects);
  }
}

}  // namespace shiftwork::test
