// Gives a forecast's marks their numbers.
#pragma once

#include <vector>

#include "engine/tables/forecast_table.h"

namespace shiftwork {

class ForecastMarks {
 public:
  // Follows a line end, where that ends a record.
  static constexpr uint8_t kLineMark = kErrorMark + 1;
  // Page 0 stands for every page.
  struct Number {
    uint8_t page = 0, mark = kErrorMark;
  };

  // Lays the meanings out in `table`. Only `keywords` are put on pages, and only if there are too many: each must
  // take several bytes. Whatever finds no room gets kErrorMark.
  ForecastMarks(std::vector<ForecastTable::Meaning> common, std::vector<ForecastTable::Meaning> keywords,
                ForecastTable::Groups at_line_start, ForecastTable& table);

  Number of(uint32_t pattern, uint32_t mode) const {
    if (pattern >= numbers_.size() || mode >= numbers_[pattern].size()) return {};
    return numbers_[pattern][mode];
  }

 private:
  void note(const ForecastTable::Meaning& meaning, size_t page, size_t mark);

  std::vector<std::vector<Number>> numbers_;  // per pattern and mode
};

}  // namespace shiftwork
