// A Conversion made ready to run.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "engine/tables/conversion.h"
#include "engine/value/scalar.h"

namespace shiftwork {

class TimeZone;

// What completes a time that lacks a zone or a year. One that stays incomplete is checked and kept as text.
struct TimeOptions {
  std::shared_ptr<const TimeZone> zone;
  std::optional<int> year;
  int first_month = 1;  // of the first record; earlier months fall in the year after `year`
};

// Immutable, so workers share it.
class Converter {
 public:
  Converter(const Conversion& conversion, const TimeOptions& time);

  const Conversion& conversion() const { return conversion_; }
  // Whether matched text converts. It may read kPadding bytes past the text.
  bool check(std::string_view matched) const;
  // Why check() failed, as a reject's message.
  std::string explain(std::string_view matched) const;
  // Converts text that passed check(). The result borrows from `matched` or from `scratch`.
  Scalar convert(std::string_view matched, std::string& scratch) const;

 private:
  Conversion conversion_;
};

}  // namespace shiftwork
