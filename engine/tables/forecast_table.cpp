#include "engine/tables/forecast_table.h"

#include "engine/tables/archive.h"

namespace shiftwork {

void ForecastTable::validate(const LrTable& lr, const LexerTable& lexer) const {
  steps.validate_transitions();
  require_intact(meanings.size() % kMarksPerPage == 0 && page_count() >= 1 && page_count() < kMarksPerPage &&
                     needed.size() == lr.state_count(),
                 "the forecast");
  for (const Meaning& meaning : meanings) {
    require_intact(
        meaning.pattern == kNone || (meaning.pattern != kEndToken && meaning.pattern < lexer.pattern_count()),
        "a forecast mark");
  }
}

}  // namespace shiftwork
