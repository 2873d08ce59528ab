// How --where orders values, which may differ in type.
#pragma once

#include <compare>
#include <optional>
#include <string_view>

#include "engine/value/scalar.h"

namespace shiftwork {

class TimeZone;

bool equals_ignoring_case(std::string_view text, std::string_view lower_case);
// Digits with an optional sign, point and exponent.
bool spells_number(std::string_view text);
// A date, with or without a time and a zone, as a kTime. Without a zone it is in `zone`, or in UTC if that is null.
std::optional<Scalar> iso_text_as_time(std::string_view text, const TimeZone* zone);

// Neither is null. Text compares with a number, a time or a truth value as what it spells, and is unordered where it
// spells none. Numbers are compared exactly, unless one is a float.
std::partial_ordering compare_values(const Scalar& left, const Scalar& right, const TimeZone* zone);

}  // namespace shiftwork
