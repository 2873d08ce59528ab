#include <fmt/format.h>

#include "engine/api/value_cell.h"

namespace shiftwork {
namespace {

constexpr ValueCell kNullCell;

const ValueCell& typed_as(const ValueCell& cell, Value::Type wanted) {
  if (cell.type == wanted) return cell;
  constexpr const char* kNames[] = {"null", "a bool", "an integer", "a float",
                                    "text", "a time", "an array",   "an object"};
  throw Error(Error::Kind::kUsage,
              fmt::format("{} is {}, not {}", cell.name.empty() ? "the value" : fmt::format("'{}'", cell.name),
                          kNames[static_cast<size_t>(cell.type)], kNames[static_cast<size_t>(wanted)]));
}

}  // namespace

Value::Value() : cell_(&kNullCell) {}

Value::Type Value::type() const { return cell_->type; }
std::string_view Value::name() const { return cell_->name; }

bool Value::as_bool() const { return typed_as(*cell_, Type::kBool).integer != 0; }
int64_t Value::as_int() const { return typed_as(*cell_, Type::kInt).integer; }
std::string_view Value::as_text() const { return typed_as(*cell_, Type::kText).text; }
Value::Time Value::as_time() const { return Time(Time::duration(typed_as(*cell_, Type::kTime).integer)); }

double Value::as_float() const {
  return type() == Type::kInt ? static_cast<double>(cell_->integer) : typed_as(*cell_, Type::kFloat).real;
}

Value Value::operator[](std::string_view name) const {
  if (type() != Type::kObject) return {};
  for (Value member : *this) {
    if (member.name() == name) return member;
  }
  return {};
}

size_t Value::size() const { return type() == Type::kArray || type() == Type::kObject ? cell_->integer : 0; }
Value::Iterator Value::begin() const { return Iterator(cell_ + 1); }
Value::Iterator Value::end() const { return Iterator(cell_ + cell_->extent); }

Value::Iterator& Value::Iterator::operator++() {
  cell_ += cell_->extent;
  return *this;
}

Value::Iterator Value::Iterator::operator++(int) {
  Iterator before = *this;
  ++*this;
  return before;
}

}  // namespace shiftwork
