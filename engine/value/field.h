// The type of a field: what --types says of it, or what its column holds.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/value/converter.h"

namespace shiftwork {

// What a value is, or what its text spells. The type of a column follows from the set of its values' kinds.
enum ValueKind : uint32_t {
  kTextKind = 1 << 0,
  kBoolKind = 1 << 1,
  kIntKind = 1 << 2,
  kWideIntKind = 1 << 3,  // fits 64 bits, but a float would round it
  kFloatKind = 1 << 4,
  kLongNumberKind = 1 << 5,  // fits neither an integer nor a float
  kUtcTimeKind = 1 << 6,
  kObjectKind = 1 << 7,
  kEmptyObjectKind = 1 << 8,
  kArrayKind = 1 << 9,

  // Only where types are inferred.
  kNullWordKind = 1 << 10,  // NA, - and the like, or blanks
  kCommaKind = 1 << 11,     // a number with a decimal comma
  kPointKind = 1 << 12,
  kExponentKind = 1 << 13,
  kDateKind = 1 << 14,
  kLocalTimeKind = 1 << 15,
  kNanosecondKind = 1 << 16,
  kFarTimeKind = 1 << 17,  // too far from 1970 to count in nanoseconds
  kSlashDateKind = 1 << 18,
  kDotDateKind = 1 << 19,
  kDashDateKind = 1 << 20,
  kDayFirstKind = 1 << 21,  // such a date, in the only order in which it exists
  kMonthFirstKind = 1 << 22,
};
using ValueKinds = uint32_t;
constexpr ValueKinds kAnyKind = UINT32_MAX, kNestedKinds = kObjectKind | kEmptyObjectKind | kArrayKind;

struct Field {
  enum class Type : uint8_t {
    kAny,  // left as it is; a column spells it as text
    kText,
    kJson,
    kBool,
    kInt,
    kFloat,
    kNumber,  // no column's type
    kDecimal,
    kDate,
    kTime,  // until it is known which of the next two
    kUtcTime,
    kLocalTime,
    kStruct,
    kList,
  };
  enum class Reading : uint8_t {
    kAsIs,      // nothing is converted, and a value of a kind that is not `accepted` goes to `_extra`
    kNamed,     // text is converted, and the empty text is null unless the type is text
    kInferred,  // the same, and so are empty cells, and NA and the like
  };

  bool is_nested() const { return type == Type::kStruct || type == Type::kList; }
  bool is_text() const { return type <= Type::kJson; }

  std::string name;
  Type type = Type::kAny;
  Reading reading = Reading::kAsIs;
  // Of a type that was guessed from the first records: the kinds that would not have changed the guess.
  ValueKinds accepted = kAnyKind;
  uint8_t precision = 0, scale = 0;
  bool nanoseconds = false;  // a time counts these, not microseconds
  bool open = false;         // a struct may have other members too
  std::string format;        // of a date or time that is not in ISO's
  // A struct's members, or a list's one item. Under any other type, the steps of paths that lead on to typed fields.
  std::vector<Field> children;
};

constexpr unsigned kMostDecimalDigits = 38;
// The step of a path that stands for every element, and the name of a list's item.
constexpr std::string_view kEveryElement = "*";
// In XML, the member that holds an element's text.
constexpr std::string_view kTextMember = "#text";

// What the reading of values depends on, beside their field.
struct TypeContext {
  TimeOptions time;
  bool has_cells = false;  // as CSV has
  bool is_json = false;
  bool is_xml = false;      // a lone value stands for a list of it, and text for a struct with that kTextMember
  bool is_retyped = false;  // a step has already converted the values
};

}  // namespace shiftwork
