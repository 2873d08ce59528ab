// Cases of one input each, as tables.
#pragma once

#include <initializer_list>

#include "tests/tools/parse/parsing.h"

namespace shiftwork::test {

constexpr const char* kRejected = "rejected";

struct LogCase {
  std::string arguments, input;
  std::string expected;  // the records without their null fields, or kRejected
};

inline std::string without_nulls(std::string records) {
  for (size_t end; (end = records.find("\":null")) != std::string::npos;) {
    size_t begin = records.rfind('"', end - 1);
    end += 6;
    records[end] == ',' ? ++end : begin -= records[begin - 1] == ',';
    records.erase(begin, end - begin);
  }
  return records;
}

inline void check_cases(std::initializer_list<LogCase> cases) {
  for (const LogCase& one : cases) {
    INFO(one.arguments << "\n" << one.input);
    if (one.expected == kRejected) {
      CHECK(is_rejected(one.arguments, one.input));
    } else {
      CHECK(without_nulls(parsed(one.arguments, one.input)) == one.expected);
    }
  }
}

}  // namespace shiftwork::test
