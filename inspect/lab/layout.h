// Tables and pages, for the lab's reports.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace shiftwork {

// The first row is the heading. `alignment` has an 'l' or an 'r' per column.
struct ReportTable {
  std::string alignment;
  std::vector<std::vector<std::string>> rows;

  std::string text() const;
  std::string html() const;
};

// 1234567 as "1,234,567".
std::string with_thousands(uint64_t number);
// 0 where `whole` is 0.
double ratio_of(uint64_t part, uint64_t whole);
std::string percent_of(uint64_t part, uint64_t whole);

// Safe between tags and in a quoted attribute.
std::string html_escaped(std::string_view text);
// One file that loads nothing else and runs no script.
std::string html_page(std::string_view title, std::string_view style, std::string_view body);

}  // namespace shiftwork
