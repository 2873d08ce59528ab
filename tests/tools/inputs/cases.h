// A table of inputs, each with what it must give.
#pragma once

#include <initializer_list>

#include "tests/tools/parse/parsing.h"

namespace shiftwork::test {

struct InputCase {
  std::string arguments, input;
  std::string records;  // with ' for ", and a space after each record's closing brace for its line end
  std::string says;     // on standard error, which is otherwise empty
  int status = 0;
};

inline void check_cases(std::initializer_list<InputCase> cases) {
  for (const InputCase& one : cases) {
    Outcome outcome = shell("shiftwork parse -q " + one.arguments, one.input);
    std::string got = outcome.out.substr(0, outcome.out.size() - !outcome.out.empty());
    for (char& byte : got) byte = byte == '"' ? '\'' : byte == '\n' ? ' ' : byte;
    INFO(one.arguments << "\n" << one.input.substr(0, 500));
    CHECK(got == one.records);
    check_says(outcome, one.status, one.says);
    if (one.says.empty()) CHECK(outcome.err.empty());
  }
}

}  // namespace shiftwork::test
