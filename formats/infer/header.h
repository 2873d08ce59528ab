// From lines to their layout.
#pragma once

#include <optional>

#include "formats/infer/column.h"

namespace shiftwork::inference {

// The lines that start a record.
struct RecordStarts {
  enum class Sign : uint8_t { kTime, kEpoch, kLevel, kNone };

  Sign sign = Sign::kNone;
  Texts lines;
  size_t continuing = 0;  // the other lines
};

// The readings that the lines allow, the likeliest first.
std::vector<RecordStarts> find_record_starts(Prefixes& prefixes, const Texts& lines);

// Nothing where the lines have no structure in common. The columns have no names yet.
std::optional<LogLayout> find_layout(Prefixes& prefixes, const RecordStarts& starts);

// The layout of a log whose rows are those of a CSV file with quotes, if it is one.
std::optional<LogLayout> find_quoted_rows(Prefixes& prefixes, const std::vector<std::string>& sample);

// Sets LogLayout::record_start.
void settle_record_start(Prefixes& prefixes, const RecordStarts& starts, LogLayout& layout);

// Gives every piece a name of its own.
void name_columns(Prefixes& prefixes, LogLayout& layout);

}  // namespace shiftwork::inference
