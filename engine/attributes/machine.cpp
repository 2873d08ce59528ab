#include "engine/attributes/machine.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/value/json_text.h"
#include "engine/value/numbers.h"
#include "engine/value/record.h"

namespace shiftwork::attributes {
namespace {

double as_real(int64_t value) { return std::bit_cast<double>(value); }

Fault store_real(double real, int64_t& result) {
  result = std::bit_cast<int64_t>(real);
  return std::isfinite(real) ? Fault::kNone : Fault::kOverflow;
}

Fault run_integer(Op op, int64_t a, int64_t b, int64_t& result) {
  switch (op) {
    case Op::kDivide:
    case Op::kRemainder:
      if (b == 0) return Fault::kDivisionByZero;
      if (b == -1 && a == INT64_MIN) {
        result = 0;
        return op == Op::kDivide ? Fault::kOverflow : Fault::kNone;
      }
      result = op == Op::kDivide ? a / b : a % b;
      break;
    case Op::kShiftLeft:
    case Op::kShiftRight:
      if (b < 0 || b > 63) return Fault::kBadShift;
      result = op == Op::kShiftLeft ? a << b : a >> b;
      return op == Op::kShiftLeft && result >> b != a ? Fault::kOverflow : Fault::kNone;
    case Op::kAnd: result = a & b; break;
    case Op::kOr: result = a | b; break;
    case Op::kXor: result = a ^ b; break;
    case Op::kMin: result = std::min(a, b); break;
    case Op::kMax: result = std::max(a, b); break;
    default:
      if (a == INT64_MIN) return Fault::kOverflow;
      result = std::abs(a);
  }
  return Fault::kNone;
}

Fault run_float(Op op, double a, double b, int64_t& result) {
  switch (op) {
    case Op::kFloatAdd: return store_real(a + b, result);
    case Op::kFloatSubtract: return store_real(a - b, result);
    case Op::kFloatMultiply: return store_real(a * b, result);
    case Op::kFloatDivide: return b == 0 ? Fault::kDivisionByZero : store_real(a / b, result);
    case Op::kFloatRemainder: return b == 0 ? Fault::kDivisionByZero : store_real(std::fmod(a, b), result);
    case Op::kFloatMin: return store_real(std::min(a, b), result);
    case Op::kFloatMax: return store_real(std::max(a, b), result);
    case Op::kFloatAbs: return store_real(std::abs(a), result);
    case Op::kFloatEqual: result = a == b; break;
    case Op::kFloatLess: result = a < b; break;
    default:
      if (!(a >= -0x1p63 && a < 0x1p63)) return Fault::kOverflow;
      result = static_cast<int64_t>(a);
  }
  return Fault::kNone;
}

std::string with_case(std::string_view text, bool upper) {
  std::string changed(text);
  for (char& c : changed) {
    if (upper ? c >= 'a' && c <= 'z' : c >= 'A' && c <= 'Z') c ^= 0x20;
  }
  return changed;
}

}  // namespace

Machine::Machine(const AttributeProgram& program) : texts(program.texts), program_(program), values_(program.globals) {
  for (const std::vector<Attribute>& frame : program.symbols) widest_frame_ = std::max(widest_frame_, frame.size());
}

Fault Machine::run_other(const Instruction& instruction, int64_t a, int64_t b, int64_t& result) {
  Op op = instruction.op;
  if (op == Op::kFail) {
    message_ = a;
    return Fault::kRequired;
  }
  if (op <= Op::kAbs) return run_integer(op, a, b, result);
  if (op <= Op::kFloatAbs || op == Op::kFloatToInt) return run_float(op, as_real(a), as_real(b), result);
  if (op == Op::kIntToFloat) return store_real(static_cast<double>(a), result);
  Fault fault = Fault::kNone;
  if (op == Op::kMatchedText) {
    result = texts.borrow(matched_text(instruction.skip));
  } else if (op < Op::kMatchedText) {
    fault = run_text(op, a, b, result);
  } else {
    result = run_set(op, a, b);
  }
  return texts.take_overflow() ? Fault::kTextTooLong : fault;
}

Fault Machine::run_text(Op op, int64_t a, int64_t b, int64_t& result) {
  switch (op) {
    case Op::kIntToText: result = texts.copy(std::to_string(a)); break;
    case Op::kFloatToText: result = texts.copy(fmt::format("{}", as_real(a))); break;
    case Op::kTextToInt: {
      std::optional<int64_t> integer = read_integer(texts.view(a));
      result = integer.value_or(0);
      return integer ? Fault::kNone : Fault::kNotANumber;
    }
    case Op::kTextToFloat: {
      std::optional<double> real = read_float(texts.view(a));
      return real ? store_real(*real, result) : Fault::kNotANumber;
    }
    case Op::kJoin: result = texts.join(a, b); break;
    case Op::kTextEqual: result = texts.size(a) == texts.size(b) && texts.view(a) == texts.view(b); break;
    case Op::kTextLess: result = texts.view(a) < texts.view(b); break;
    case Op::kTextSize: result = texts.size(a); break;
    default: result = texts.copy(with_case(texts.view(a), op == Op::kUpper));
  }
  return Fault::kNone;
}

int64_t Machine::run_set(Op op, int64_t a, int64_t b) {
  switch (op) {
    case Op::kHasInt: return sets_.has(a, {b});
    case Op::kHasText: return sets_.has(a, {0, texts.view(b)});
    case Op::kAddInt: return sets_.add(a, {b});
    case Op::kAddText: return sets_.add(a, {0, texts.view(b)});
    case Op::kUnion: return sets_.unite(a, b);
    case Op::kSetEqual: return sets_.size(a) == sets_.size(b) && sets_.size(sets_.unite(a, b)) == sets_.size(a);
    default: return sets_.size(a);
  }
}

std::string Machine::explain(Fault fault) {
  switch (fault) {
    case Fault::kRequired: {
      std::string message(texts.size(message_), '\0');
      texts.write(message_, message.data());
      return message;
    }
    case Fault::kOverflow: return "arithmetic overflow";
    case Fault::kDivisionByZero: return "division by zero";
    case Fault::kBadShift: return "a shift count is not between 0 and 63";
    case Fault::kNotANumber: return "the text is not a number that fits in 64 bits";
    default: return fmt::format("computed text exceeds {} MiB", TextHeap::kMaxBytes >> 20);
  }
}

std::string Machine::set_json(Type type, int64_t set) const {
  std::string json = "[";
  for (SetHeap::Element element : sets_.elements(set)) {
    if (json.size() > 1) json += ',';
    if (type == Type::kTextSet) {
      append_json_string(json, element.text);
    } else {
      json += std::to_string(element.integer);
    }
  }
  return json + "]";
}

Scalar Machine::scalar(Type type, int64_t value, Arena& arena) {
  if (type == Type::kInt) return {Scalar::Type::kInt, value};
  if (type == Type::kBool) return {Scalar::Type::kBool, value != 0};
  if (type == Type::kFloat) return {Scalar::Type::kFloat, 0, std::isfinite(as_real(value)) ? as_real(value) : 0};
  if (type == Type::kText) {
    char* text = arena.make<char>(texts.size(value) + kPadding);
    texts.write(value, text);
    return {.type = Scalar::Type::kText, .text = {text, texts.size(value)}};
  }
  std::string json = set_json(type, value);
  char* text = arena.make<char>(json.size() + kPadding);
  return {.type = Scalar::Type::kJson, .text = {text, json.copy(text, json.size())}};
}

}  // namespace shiftwork::attributes
