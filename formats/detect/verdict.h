// Weighs the built-in formats against each other on the head of one input.
#pragma once

#include "formats/detect/trial.h"

namespace shiftwork {

constexpr double kLeastFittingShare = 0.5;

struct FormatVerdict {
  std::string format;  // empty if none fits and none came close
  double share = 0;
  std::optional<Reject> first_reject;
  uint64_t records = 0;
  bool lacks_header = false;  // it is a table, but its first row is data

  bool fits() const { return share > kLeastFittingShare; }
};

FormatVerdict judge_head(const std::string& head, Trials& trials);
// With one column or no rows too, which the text alone gives no reason to take for a table.
bool is_faultless_table(const std::string& head, Trials& trials);
// Whether a format makes records of text that is not its own.
bool takes_any_text(std::string_view format);

}  // namespace shiftwork
