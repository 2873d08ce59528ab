#include "tablegen/flex/c_values.h"

namespace shiftwork::flex {
namespace {

constexpr int kAssignmentLevel = 2, kNoLevel = 99;

int level_of(std::string_view word) {
  if (word == ",") return 1;
  if (is_assignment(word) || word == "?") return kAssignmentLevel;
  if (word == "||") return 3;
  if (word == "&&") return 4;
  if (is_one_of(word, {"|", "^", "&"})) return 5;
  if (word == "==" || word == "!=") return 6;
  if (is_one_of(word, {"<", ">", "<=", ">="})) return 7;
  if (word == "<<") return 8;
  if (word == "+" || word == "-") return 9;
  return is_one_of(word, {"*", "/", "%"}) ? 10 : kNoLevel;
}

bool is_cast_to(Code type) {
  return !type.empty() && (type.back() == "*" || type.back().ends_with("_t") ||
                           is_one_of(type.back(), {"int", "char", "unsigned", "long", "short", "void"}));
}

std::optional<int64_t> arithmetic(int64_t left, std::string_view operation, int64_t right) {
  constexpr int64_t kLargest = int64_t{1} << 40;  // sums of such cannot overflow
  if (std::max(std::abs(left), std::abs(right)) > kLargest) return std::nullopt;
  if (operation == "+") return left + right;
  if (operation == "-") return left - right;
  if (operation == "&") return left & right;
  if (operation == "|") return left | right;
  if (operation == "==" || operation == "!=") return (left == right) == (operation == "==");
  if (operation == "<" || operation == ">=") return (left < right) == (operation == "<");
  if (operation == ">" || operation == "<=") return (left > right) == (operation == ">");
  return std::nullopt;
}

std::optional<std::string> string_of(const CValue& value, const Facts& facts) {
  if (value.kind == CValue::kString) return value.text;
  if (value.kind != CValue::kText || !facts.text || value.number < 0 || value.number > std::ssize(*facts.text))
    return std::nullopt;
  return facts.text->substr(value.number);
}

CValue compared(const std::string& function, const std::vector<CValue>& arguments, const Facts& facts) {
  std::optional<std::string> left = string_of(arguments[0], facts), right = string_of(arguments[1], facts);
  CValue count = arguments.size() > 2 ? as_number(arguments[2], facts) : CValue::of(INT32_MAX);
  if (left && right && count.is_number()) {
    if (ignores_case_in_comparing(function)) left = in_lower_case(*left), right = in_lower_case(*right);
    return CValue::of(left->substr(0, count.number).compare(right->substr(0, count.number)));
  }
  auto is_match = [](const CValue& value) { return value.kind == CValue::kText && value.number == 0; };
  if (arguments.size() == 2 && ((left && is_match(arguments[1])) || (right && is_match(arguments[0]))))
    return facts.is_other_word ? CValue::of(1) : CValue::unknown(kItsWord);
  return CValue::unknown(left || right ? kItsText : 0);
}

}  // namespace

CValue as_number(const CValue& value, const Facts& facts) {
  if (value.kind == CValue::kLength)
    return facts.text ? CValue::of(std::ssize(*facts.text) + value.number) : CValue::unknown(kItsText);
  return value.kind == CValue::kText || value.kind == CValue::kString ? CValue{} : value;
}

CValue byte_at(const CValue& pointer, const CValue& index, const Facts& facts) {
  if (pointer.kind != CValue::kText) return {};
  CValue place = combined(index, "+", CValue::of(pointer.number), facts), number = as_number(place, facts);
  if (facts.text && number.is_number() && number.number >= 0 && number.number <= std::ssize(*facts.text))
    return CValue::of(static_cast<uint8_t>(facts.text->c_str()[number.number]));
  if (place.is_number() && place.number == 0)
    return facts.first ? CValue::of(*facts.first) : CValue::unknown(kItsFirstByte);
  if (place.kind == CValue::kLength && place.number == -1)
    return facts.last ? CValue::of(*facts.last) : CValue::unknown(kItsLastByte);
  return CValue::unknown(place.kind == CValue::kUnknown ? place.needs : +kItsText);
}

CValue combined(const CValue& left, std::string_view operation, const CValue& right, const Facts& facts) {
  bool is_offset = (left.kind == CValue::kLength || left.kind == CValue::kText) && right.is_number();
  if (is_offset && (operation == "+" || operation == "-")) {
    std::optional<int64_t> offset = arithmetic(left.number, operation, right.number);
    return offset ? CValue{left.kind, *offset} : CValue{};
  }
  CValue a = as_number(left, facts), b = as_number(right, facts);
  if (!a.is_number() || !b.is_number()) return CValue::unknown(a.needs | b.needs);
  std::optional<int64_t> result = arithmetic(a.number, operation, b.number);
  return result ? CValue::of(*result) : CValue{};
}

bool ignores_case_in_comparing(std::string_view function) {
  return function.ends_with("casecmp") || function.ends_with("icmp");
}

std::optional<CValue> library_result(const std::string& function, const std::vector<CValue>& arguments,
                                     const Facts& facts) {
  static const std::map<std::string, int (*)(int)> kOfBytes{
      {"isalnum", ::isalnum}, {"isalpha", ::isalpha}, {"isdigit", ::isdigit}, {"islower", ::islower},
      {"isprint", ::isprint}, {"ispunct", ::ispunct}, {"isspace", ::isspace}, {"isupper", ::isupper},
      {"tolower", ::tolower}, {"toupper", ::toupper}};
  if (function == "YYText" || function == "yyget_text") return CValue{CValue::kText};
  if (function == "YYLeng" || function == "yyget_leng") return CValue{CValue::kLength};
  if (is_one_of(function, {"int", "char", "token_type", "token_kind_type", "symbol_type", "yytokentype"}))
    return arguments[0];
  if (function == "strlen" && arguments[0].kind == CValue::kText) return CValue{CValue::kLength, -arguments[0].number};
  if (function == "strlen" && arguments[0].kind == CValue::kString) return CValue::of(std::ssize(arguments[0].text));
  if (function.ends_with("cmp") && function.find("str") != std::string::npos && arguments.size() >= 2)
    return compared(function, arguments, facts);
  auto of_byte = kOfBytes.find(function);
  if (of_byte == kOfBytes.end()) return std::nullopt;
  if (!arguments[0].is_number()) return CValue::unknown(arguments[0].needs);
  return CValue::of(of_byte->second(static_cast<uint8_t>(arguments[0].number)));
}

bool is_assignment(std::string_view word) { return is_one_of(word, {"=", "+=", "-=", "|=", "&=", "*=", "/=", "^="}); }

size_t last_operator(Code code) {
  size_t place = code.size();
  int lowest = kNoLevel;
  bool follows_operand = false;
  for (size_t at = 0; at < code.size(); at = after_brackets(code, at)) {
    int level = is_c_name(code[at]) ? kNoLevel : level_of(code[at]);
    // Assignments group from the right, the others from the left.
    if (follows_operand && level != kNoLevel && (level < lowest || (level == lowest && level != kAssignmentLevel)))
      place = at, lowest = level;
    if (code[at] == "++" || code[at] == "--") continue;
    bool is_cast = code[at] == "(" && !follows_operand && is_cast_to(inside_brackets(code, at));
    follows_operand = level == kNoLevel && code[at] != "!" && !is_cast;
  }
  return place;
}

}  // namespace shiftwork::flex
