#include "tablegen/lexer/forecast_marks.h"

#include <algorithm>

namespace shiftwork {

ForecastMarks::ForecastMarks(std::vector<ForecastTable::Meaning> common, std::vector<ForecastTable::Meaning> keywords,
                             ForecastTable::Groups at_line_start, ForecastTable& table) {
  constexpr size_t kPerPage = ForecastTable::kMarksPerPage, kFirst = kLineMark + 1, kFewestForPages = 32;
  if (kFirst + common.size() + keywords.size() <= kPerPage) {
    common.insert(common.end(), keywords.begin(), keywords.end());
    keywords.clear();
  }
  common.resize(std::min(common.size(), kPerPage - kFirst - (keywords.empty() ? 0 : kFewestForPages)));
  // What is left is shared between the names of the pages and the marks on each.
  const size_t first_paged = kFirst + common.size(), left = kPerPage - first_paged;
  size_t pages = 0;
  while (pages * (left - pages) < keywords.size() && pages < left / 2) ++pages;

  table.meanings.resize((pages + 1) * kPerPage);
  for (size_t page = 0; page <= pages; ++page) {
    table.meanings[page * kPerPage + kLineMark].offered = at_line_start;
    std::ranges::copy(common, &table.meanings[page * kPerPage + kFirst]);
  }
  for (size_t i = 0; i < common.size(); ++i) note(common[i], 0, kFirst + i);
  for (size_t i = 0; i < std::min(keywords.size(), pages * (left - pages)); ++i) {
    size_t page = 1 + i / (left - pages), mark = first_paged + i % (left - pages);
    table.meanings[page * kPerPage + mark] = keywords[i];
    note(keywords[i], page, mark);
  }
}

void ForecastMarks::note(const ForecastTable::Meaning& meaning, size_t page, size_t mark) {
  if (meaning.pattern >= numbers_.size()) numbers_.resize(meaning.pattern + 1);
  std::vector<Number>& by_mode = numbers_[meaning.pattern];
  if (meaning.mode >= by_mode.size()) by_mode.resize(meaning.mode + 1);
  by_mode[meaning.mode] = {static_cast<uint8_t>(page), static_cast<uint8_t>(mark)};
}

}  // namespace shiftwork
