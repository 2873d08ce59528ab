#include "engine/tables/scan_table.h"

#include "engine/tables/archive.h"

namespace shiftwork {

void ScanTable::validate_transitions() const {
  require_intact(class_of.size() == 256 && class_count <= 256 && all_below(class_of, class_count) &&
                     cells.size() % class_count == 0 && all_below(cells, size_t{state_count()} << 8) &&
                     start < state_count() && guess < state_count(),
                 "the scanner's transitions");
}

void ScanTable::validate(const LexerTable& lexer) const {
  validate_transitions();
  require_intact(marks.size() == 256 && first_end_mark >= kFirstTokenMark && first_end_mark <= kBlankEndMark,
                 "the scanner's marks");
  for (const Mark& mark : marks) {
    require_intact(mark.parent < kMaxScanReadings &&
                       (mark.pattern == kNone || (mark.pattern != kEndToken && mark.pattern < lexer.pattern_count())),
                   "a scanner mark");
  }
}

}  // namespace shiftwork
