// C's expressions over values that are only partly known.
#pragma once

#include <optional>
#include <string>

#include "tablegen/flex/c_code.h"

namespace shiftwork::flex {

// What one could know about a match, as bits.
enum Fact : uint8_t { kItsCondition = 1, kItsWord = 2, kItsFirstByte = 4, kItsLastByte = 8, kItsText = 16 };

// What is known about the match whose action runs.
struct Facts {
  std::optional<uint32_t> condition;
  std::optional<std::string> text;
  std::optional<uint8_t> first, last;
  std::optional<int64_t> looked_up;  // the code of the token that a lookup of it gives
  bool is_other_word = false;        // it equals no string that the code compares it with
};

struct CValue {
  enum Kind : uint8_t { kUnknown, kNumber, kLength, kText, kString };  // kLength is yyleng + number, kText likewise
  Kind kind = kUnknown;
  int64_t number = 0;
  std::string text;
  uint8_t needs = 0;             // the facts that might make it known
  std::optional<int64_t> hint;   // a token's code that went into the unknown function that gave it
  bool comes_from_text = false;  // by an unknown function
  bool is_assumed = false;       // known only because a comparison is taken to hold

  static CValue of(int64_t number) { return {kNumber, number}; }
  static CValue unknown(unsigned needs) { return {.needs = static_cast<uint8_t>(needs)}; }
  bool is_number() const { return kind == kNumber; }
};

// A number, or unknown.
CValue as_number(const CValue& value, const Facts& facts);
CValue byte_at(const CValue& pointer, const CValue& index, const Facts& facts);
CValue combined(const CValue& left, std::string_view operation, const CValue& right, const Facts& facts);
// For strcmp, strlen, isdigit and their like. Nothing for another function.
std::optional<CValue> library_result(const std::string& function, const std::vector<CValue>& arguments,
                                     const Facts& facts);
bool ignores_case_in_comparing(std::string_view function);

// The place of the binary operator or the '?' that is applied last, or the size.
size_t last_operator(Code code);
bool is_assignment(std::string_view word);

}  // namespace shiftwork::flex
