#include "tablegen/attributes/operations.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "engine/base/did_you_mean.h"

namespace shiftwork::attributes {
namespace {

void add_comparisons(std::vector<Operation>& all, StaticType type, Op equal, std::optional<Op> less) {
  all.push_back({"==", {type, type}, StaticType::kBool, equal});
  all.push_back({"!=", {type, type}, StaticType::kBool, equal, 0, false, true});
  if (!less) return;
  all.push_back({"<", {type, type}, StaticType::kBool, *less});
  all.push_back({">", {type, type}, StaticType::kBool, *less, 0, true});
  all.push_back({"<=", {type, type}, StaticType::kBool, *less, 0, true, true});
  all.push_back({">=", {type, type}, StaticType::kBool, *less, 0, false, true});
}

// Narrower types come first.
std::vector<Operation> make_operations() {
  using enum StaticType;
  std::vector<Operation> all = {
      {"&&", {kBool, kBool}, kBool, Op::kJumpIfZero},
      {"||", {kBool, kBool}, kBool, Op::kJumpUnlessZero},
      {"!", {kBool}, kBool, Op::kXor, 1},
      {"~", {kInt}, kInt, Op::kXor, -1},
      {"-", {kInt}, kInt, Op::kMultiply, -1},
      {"-", {kFloat}, kFloat, Op::kFloatMultiply, std::bit_cast<int64_t>(-1.0)},
      {"+", {kInt}, kInt, Op::kMove},
      {"+", {kFloat}, kFloat, Op::kMove},
      {"<<", {kInt, kInt}, kInt, Op::kShiftLeft},
      {">>", {kInt, kInt}, kInt, Op::kShiftRight},
      {"abs", {kInt}, kInt, Op::kAbs},
      {"abs", {kFloat}, kFloat, Op::kFloatAbs},
      {"int", {kInt}, kInt, Op::kMove},
      {"int", {kBool}, kInt, Op::kMove},
      {"int", {kFloat}, kInt, Op::kFloatToInt},
      {"int", {kText}, kInt, Op::kTextToInt},
      {"float", {kFloat}, kFloat, Op::kMove},
      {"float", {kText}, kFloat, Op::kTextToFloat},
      {"text", {kText}, kText, Op::kMove},
      {"text", {kInt}, kText, Op::kIntToText},
      {"text", {kFloat}, kText, Op::kFloatToText},
      {"size", {kText}, kInt, Op::kTextSize},
      {"lower", {kText}, kText, Op::kLower},
      {"upper", {kText}, kText, Op::kUpper},
      {"has", {kIntSet, kInt}, kBool, Op::kHasInt},
      {"has", {kTextSet, kText}, kBool, Op::kHasText},
      {"add", {kIntSet, kInt}, kIntSet, Op::kAddInt},
      {"add", {kTextSet, kText}, kTextSet, Op::kAddText},
      {"union", {kEmptySet, kEmptySet}, kEmptySet, Op::kUnion},
  };
  auto add_arithmetic = [&](std::string_view name, Op on_ints, Op on_floats) {
    all.push_back({name, {kInt, kInt}, kInt, on_ints});
    all.push_back({name, {kFloat, kFloat}, kFloat, on_floats});
  };
  add_arithmetic("+", Op::kAdd, Op::kFloatAdd);
  add_arithmetic("-", Op::kSubtract, Op::kFloatSubtract);
  add_arithmetic("*", Op::kMultiply, Op::kFloatMultiply);
  add_arithmetic("/", Op::kDivide, Op::kFloatDivide);
  add_arithmetic("%", Op::kRemainder, Op::kFloatRemainder);
  add_arithmetic("min", Op::kMin, Op::kFloatMin);
  add_arithmetic("max", Op::kMax, Op::kFloatMax);
  all.push_back({"+", {kText, kText}, kText, Op::kJoin});
  for (StaticType type : {kInt, kBool}) {
    all.push_back({"&", {type, type}, type, Op::kAnd});
    all.push_back({"|", {type, type}, type, Op::kOr});
    all.push_back({"^", {type, type}, type, Op::kXor});
  }
  add_comparisons(all, kInt, Op::kEqual, Op::kLess);
  add_comparisons(all, kFloat, Op::kFloatEqual, Op::kFloatLess);
  add_comparisons(all, kText, Op::kTextEqual, Op::kTextLess);
  add_comparisons(all, kBool, Op::kEqual, std::nullopt);
  for (StaticType set : {kIntSet, kTextSet}) {
    add_comparisons(all, set, Op::kSetEqual, std::nullopt);
    all.push_back({"union", {set, set}, set, Op::kUnion});
    all.push_back({"size", {set}, kInt, Op::kSetSize});
  }
  return all;
}

const std::vector<Operation>& operations() {
  static const std::vector<Operation> all = make_operations();
  return all;
}

std::string type_list(const std::vector<StaticType>& types) {
  std::string text;
  for (StaticType type : types) text += (text.empty() ? "(" : ", ") + std::string(type_name(type));
  return text + ")";
}

}  // namespace

std::string_view type_name(StaticType type) {
  constexpr std::string_view kNames[] = {"bool", "int", "float", "text", "set of int", "set of text", "set", "unknown"};
  return kNames[static_cast<size_t>(type)];
}

bool converts(StaticType from, StaticType to) {
  using enum StaticType;
  return from == to || from == kUnknown || (from == kInt && to == kFloat) ||
         (from == kEmptySet && (to == kIntSet || to == kTextSet));
}

const Operation* find_operation(const Expression& call) {
  auto fits = [](const Expression& operand, StaticType parameter) { return converts(operand.type, parameter); };
  for (const Operation& known : operations()) {
    if (known.name == call.name && std::equal(call.operands.begin(), call.operands.end(), known.parameters.begin(),
                                              known.parameters.end(), fits)) {
      return &known;
    }
  }
  return nullptr;
}

std::string describe_misfit(const Expression& call) {
  bool is_function = std::isalpha(static_cast<uint8_t>(call.name[0])) != 0;
  std::vector<std::string> functions;
  std::string accepted, listed;
  for (const Operation& known : operations()) {
    if (known.name == call.name && (is_function || known.parameters.size() == call.operands.size())) {
      accepted += (accepted.empty() ? "" : " or ") + type_list(known.parameters);
    }
    if (std::isalpha(known.name[0]) == 0 || std::count(functions.begin(), functions.end(), known.name) != 0) continue;
    listed += (listed.empty() ? "; the functions are " : ", ") + functions.emplace_back(known.name);
  }
  if (accepted.empty()) {
    std::string hint = did_you_mean(call.name, functions);
    return "unknown function " + call.name + (hint.empty() ? listed : hint);
  }
  std::vector<StaticType> given;
  given.reserve(call.operands.size());
  for (const Expression& operand : call.operands) given.push_back(operand.type);
  return fmt::format("type error: '{}' takes {}, not {}", call.name, accepted, type_list(given));
}

}  // namespace shiftwork::attributes
