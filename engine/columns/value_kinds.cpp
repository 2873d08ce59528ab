#include "engine/columns/value_kinds.h"

#include <algorithm>

#include "engine/value/numbers.h"
#include "engine/value/time_reader.h"

namespace shiftwork {
namespace {

constexpr ValueKinds kAnyInteger = kIntKind | kWideIntKind;

ValueKinds converted_kinds(const Converter& converter) {
  switch (converter.conversion().type) {
    case Conversion::Type::kText: return kTextKind;
    case Conversion::Type::kInt: return kAnyInteger;
    case Conversion::Type::kFloat: return kFloatKind;
    case Conversion::Type::kNumber: return kAnyInteger | kFloatKind | kHugeNumberKind;
    case Conversion::Type::kNull: return 0;
    case Conversion::Type::kTime:
      return (converter.time_reader()->always_complete() ? 0 : kTextKind) |
             (converter.time_reader()->never_complete() ? 0 : kTimeKind);
    default: return kBoolKind;
  }
}

// The kinds of a grammar's symbols and labels, with the schema's converters starting at `first_converter`.
class KindInference {
 public:
  KindInference(const RecordType& type, uint32_t first_converter)
      : type_(type),
        lr_(type.tables->lr),
        schema_(type.tables->values),
        first_converter_(first_converter),
        of_symbol_(lr_.symbol_count()) {
    for (SymbolId token = 0; token < lr_.terminal_count; ++token) {
      for (const auto& value : schema_.tokens[token]) {
        of_symbol_[token] |= value.label == kNone ? of_conversion(value.conversion) : +kNestedKind;
      }
    }
    while (spread_over_rules()) continue;
  }

  // Calls visit(label, kinds) for each use of a label.
  template <class Visit>
  void for_each_label(Visit visit) const {
    for (const auto& values : schema_.tokens) {
      for (const auto& value : values) visit(value.label, of_conversion(value.conversion));
    }
    for (size_t rule = 0; rule < lr_.rules.size(); ++rule) {
      const auto& labels = schema_.rules[rule].labels;
      for (size_t i = 0; i < labels.size(); ++i) visit(labels[i], of_symbol_[lr_.rules[rule].rhs[i]]);
      for (uint32_t label : schema_.rules[rule].text_labels) visit(label, of_conversion(0));
    }
  }

 private:
  ValueKinds of_conversion(uint32_t conversion) const {
    return converted_kinds(type_.converters[type_.token_input ? 0 : first_converter_ + conversion]);
  }

  bool spread_over_rules() {
    bool changed = false;
    for (size_t i = lr_.rules.size(); i-- > 0;) {
      const LrRule& rule = lr_.rules[i];
      ValueKinds kinds = kNestedKind;
      if (schema_.rules[i].form == ValueSchema::Form::kText) kinds = of_conversion(schema_.rules[i].conversion);
      if (schema_.rules[i].form == ValueSchema::Form::kOnlySymbol) kinds = of_symbol_[rule.rhs[0]];
      changed |= (kinds & ~of_symbol_[rule.lhs]) != 0;
      of_symbol_[rule.lhs] |= kinds;
    }
    return changed;
  }

  const RecordType& type_;
  const LrTable& lr_;
  const ValueSchema& schema_;
  uint32_t first_converter_;
  std::vector<ValueKinds> of_symbol_;
};

ValueKinds cell_kinds(const KindInference& inference) {
  ValueKinds all = 0;
  inference.for_each_label([&](uint32_t label, ValueKinds kinds) { all |= label == kItemLabel ? kinds : 0; });
  return all;
}

}  // namespace

Scalar with_binary_number(const Scalar& value) {
  if (value.type != Scalar::Type::kNumber) return value;
  if (auto integer = read_integer(value.text)) return {.type = Scalar::Type::kInt, .integer = *integer};
  auto real = value.text.find_first_of(".eE") != std::string_view::npos ? read_float(value.text) : std::nullopt;
  return real ? Scalar{.type = Scalar::Type::kFloat, .real = *real} : value;
}

ValueKinds kind_of(const Scalar& value) {
  constexpr int64_t kWidestExact = int64_t{1} << 53;
  switch (value.type) {
    case Scalar::Type::kNull: return 0;
    case Scalar::Type::kBool: return kBoolKind;
    case Scalar::Type::kInt:
      return value.integer >= -kWidestExact && value.integer <= kWidestExact ? kIntKind : kWideIntKind;
    case Scalar::Type::kFloat: return kFloatKind;
    case Scalar::Type::kNumber: return kHugeNumberKind;
    case Scalar::Type::kText: return kTextKind;
    case Scalar::Type::kTime: return kTimeKind;
    default: return kNestedKind;
  }
}

std::vector<ValueKinds> declared_kinds(const RecordType& type) {
  const ValueSchema& schema = type.tables->values;
  std::vector<ValueKinds> of_name(type.names.size());
  KindInference inference(type, 0);
  inference.for_each_label([&](uint32_t label, ValueKinds kinds) {
    if (label < schema.names.size()) of_name[label] |= kinds;
  });
  for (const ValueSchema::Member& member : schema.record_members) {
    if (member.repeated) of_name[member.name] = kNestedKind;
    if (schema.root == ValueSchema::Root::kText) of_name[member.name] = kTextKind;
  }
  ValueKinds untyped = cell_kinds(inference);
  for (size_t i = 0; i < type.column_converters.size(); ++i) {
    uint32_t first = type.column_converters[i];
    of_name[schema.names.size() + i] = first == 0 ? untyped : cell_kinds(KindInference(type, first));
  }
  for (size_t i = type.names.size() - type.computed_count; i < type.names.size(); ++i) {
    // Without attributes these are the file and, last, the line.
    of_name[i] = type.tables->attributes ? kAnyKind : i + 1 < type.names.size() ? +kTextKind : kAnyInteger;
  }
  return of_name;
}

}  // namespace shiftwork
