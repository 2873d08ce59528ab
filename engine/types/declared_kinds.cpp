#include "engine/types/value_kinds.h"

#include <algorithm>

#include "engine/value/time_reader.h"

namespace shiftwork {
namespace {

constexpr ValueKinds kAnyInteger = kIntKind | kWideIntKind;

ValueKinds converted_kinds(const Converter& converter) {
  switch (converter.conversion().type) {
    case Conversion::Type::kText: return kTextKind;
    case Conversion::Type::kInt: return kAnyInteger;
    case Conversion::Type::kFloat: return kFloatKind;
    case Conversion::Type::kNumber: return kAnyInteger | kFloatKind | kLongNumberKind;
    case Conversion::Type::kNull: return 0;
    case Conversion::Type::kTime:
      return (converter.time_reader()->always_complete() ? 0 : +kTextKind) |
             (converter.time_reader()->never_complete() ? 0 : +kUtcTimeKind);
    default: return kBoolKind;
  }
}

// The kinds of a grammar's symbols and labels.
class KindInference {
 public:
  explicit KindInference(const RecordType& type)
      : type_(type), lr_(type.tables->lr), schema_(type.tables->values), of_symbol_(lr_.symbol_count()) {
    for (SymbolId token = 0; token < lr_.terminal_count; ++token) {
      for (const auto& value : schema_.tokens[token]) {
        of_symbol_[token] |= value.label == kNone ? of_conversion(value.conversion) : kNestedKinds;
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
    return converted_kinds(type_.converters[type_.token_input ? 0 : conversion]);
  }

  bool spread_over_rules() {
    bool changed = false;
    for (size_t i = lr_.rules.size(); i-- > 0;) {
      const LrRule& rule = lr_.rules[i];
      ValueKinds kinds = kNestedKinds;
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
  std::vector<ValueKinds> of_symbol_;
};

ValueKinds cell_kinds(const KindInference& inference) {
  ValueKinds all = 0;
  inference.for_each_label([&](uint32_t label, ValueKinds kinds) { all |= label == kItemLabel ? kinds : 0; });
  return all;
}

}  // namespace

std::vector<ValueKinds> declared_kinds(const RecordType& type) {
  const ValueSchema& schema = type.tables->values;
  std::vector<ValueKinds> of_name(type.names.size());
  KindInference inference(type);
  inference.for_each_label([&](uint32_t label, ValueKinds kinds) {
    if (label < schema.names.size()) of_name[label] |= kinds;
  });
  for (const ValueSchema::Member& member : schema.record_members) {
    if (member.repeated) of_name[member.name] = kNestedKinds;
    if (schema.root == ValueSchema::Root::kText) of_name[member.name] = kTextKind;
  }
  std::fill(of_name.begin() + schema.names.size(), of_name.end() - type.computed_count, cell_kinds(inference));
  for (size_t i = type.names.size() - type.computed_count; i < type.names.size(); ++i) {
    // Without attributes these are the file and, last, the line.
    of_name[i] = type.tables->attributes ? kAnyKind : i + 1 < type.names.size() ? +kTextKind : kAnyInteger;
  }
  return of_name;
}

}  // namespace shiftwork
