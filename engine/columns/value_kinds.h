// Which kinds of value a field has, as a set of bits.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/emit/writers.h"

namespace shiftwork {

enum ValueKind : uint8_t {
  kTextKind = 1,
  kBoolKind = 2,
  kIntKind = 4,
  kWideIntKind = 8,  // fits 64 bits, but a float would round it
  kFloatKind = 16,
  kTimeKind = 32,
  kNestedKind = 64,
  kHugeNumberKind = 128,  // fits neither an integer nor a float
};
using ValueKinds = uint8_t;
constexpr ValueKinds kAnyKind = 0xFF;

constexpr ValueKinds kinds_held_by(Columns::Type type) {
  switch (type) {
    case Columns::Type::kText: return kTextKind;
    case Columns::Type::kBool: return kBoolKind;
    case Columns::Type::kInt: return kIntKind | kWideIntKind;
    case Columns::Type::kFloat: return kIntKind | kFloatKind;
    case Columns::Type::kTime: return kTimeKind;
    case Columns::Type::kJson: return kNestedKind;
    default: return kAnyKind;
  }
}

// Turns a number kept as typed into an integer or a float where one holds it.
Scalar with_binary_number(const Scalar& value);
// None for null.
ValueKinds kind_of(const Scalar& value);

// Per name of `type`, at least the kinds that the grammar can give a field of that name.
std::vector<ValueKinds> declared_kinds(const RecordType& type);

}  // namespace shiftwork
