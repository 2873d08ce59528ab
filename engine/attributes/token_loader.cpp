#include "engine/attributes/token_loader.h"

#include <algorithm>
#include <bit>

#include "engine/value/numbers.h"
#include "engine/value/time_format.h"

namespace shiftwork::attributes {

TokenLoader::TokenLoader(const RecordType& type, Machine& machine)
    : machine_(machine), terminals_(type.tables->lr.terminal_count) {
  constexpr int kLeapYear = 1972;  // for times without a year, so that 29 February exists
  for (SymbolId symbol = 0; symbol < terminals_.size(); ++symbol) {
    const std::vector<ValueSchema::TokenValue>& declared = type.tables->values.tokens[symbol];
    std::vector<Value>& values = terminals_[symbol].values;
    for (const Attribute& attribute : type.tables->attributes->symbols[symbol]) {
      Value& value = values.emplace_back(Value{nullptr, static_cast<uint32_t>(values.size())});
      if (attribute.token_value >= declared.size()) continue;
      value.converter = &type.converters[declared[attribute.token_value].conversion];
      if (value.converter->conversion().type != Conversion::Type::kTime) continue;
      value.in_utc.emplace(value.converter->conversion(), TimeOptions{load_time_zone("UTC"), kLeapYear});
    }
    for (ValueSchema::TokenValue token_value : declared) {
      const Converter* converter = &type.converters[token_value.conversion];
      bool is_read = std::any_of(values.begin(), values.end(), [&](auto& v) { return v.converter == converter; });
      if (!is_read && !type.token_input && token_value.checked()) values.push_back({converter, kNone});
    }
    terminals_[symbol].is_plain_int = values.size() == 1 && values[0].slot == 0 && values[0].converter != nullptr &&
                                      values[0].converter->conversion() == Conversion{.type = Conversion::Type::kInt};
  }
}

bool TokenLoader::load_values(const Terminal& terminal, std::string_view text, uint32_t frame) {
  for (const Value& value : terminal.values) {
    if (value.converter == nullptr) {
      machine_.value(frame + value.slot) = machine_.texts.borrow(text);
    } else if (!value.converter->check(text)) {
      failure_ = value.converter->explain(text);
      return false;
    } else if (value.slot != kNone && !convert(value, text, machine_.value(frame + value.slot))) {
      return false;
    }
  }
  return true;
}

bool TokenLoader::convert(const Value& value, std::string_view text, int64_t& stored) {
  Scalar scalar = value.converter->convert(text, scratch_);
  if (scalar.type == Scalar::Type::kText && value.in_utc) {
    scalar = value.in_utc->check(text) ? value.in_utc->convert(text, scratch_) : scalar;
    if (scalar.type == Scalar::Type::kText) {
      failure_ = "a time without a date has no value";
      return false;
    }
  }
  switch (scalar.type) {
    case Scalar::Type::kText: {
      std::less_equal<> in_order;
      bool is_input =
          in_order(text.data(), scalar.text.data()) && in_order(scalar.text.data(), text.data() + text.size());
      stored = is_input ? machine_.texts.borrow(scalar.text) : machine_.texts.copy(scalar.text);
      if (!machine_.texts.take_overflow()) return true;
      failure_ = machine_.explain(Fault::kTextTooLong);
      return false;
    }
    case Scalar::Type::kNumber: {
      std::optional<double> real = read_float(scalar.text);
      stored = std::bit_cast<int64_t>(real.value_or(0));
      if (!real) failure_ = machine_.explain(Fault::kOverflow);
      return real.has_value();
    }
    case Scalar::Type::kFloat: stored = std::bit_cast<int64_t>(scalar.real); return true;
    case Scalar::Type::kNull: stored = 0; return true;  // which is also 0.0, false and ""
    default: stored = scalar.integer; return true;
  }
}

}  // namespace shiftwork::attributes
