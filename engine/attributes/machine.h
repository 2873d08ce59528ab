// What every evaluator shares: the store of values, and the interpreter of attribute code.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "engine/attributes/heap.h"
#include "engine/tables/attribute_program.h"
#include "engine/value/scalar.h"

namespace shiftwork::attributes {

enum class Fault : uint8_t { kNone, kRequired, kOverflow, kDivisionByZero, kBadShift, kNotANumber, kTextTooLong };

class Machine {
 public:
  explicit Machine(const AttributeProgram& program);

  // Starts a record. Frames are offsets into the store, from first_frame() up.
  void reset() {
    texts.reset();
    sets_.reset();
  }
  uint32_t first_frame() const { return program_.globals.size(); }
  // Makes room for frames that start up to `frame`.
  void reserve(size_t frame) {
    if (frame + widest_frame_ > values_.size()) values_.resize(frame + widest_frame_);
  }
  int64_t& value(uint32_t offset) { return values_[offset]; }

  // `frames` is indexed by Operand::frame.
  Fault run(const Instruction* next, const Instruction* end, const uint32_t* frames);
  Fault run(const Equation& equation, const uint32_t* frames) {
    return run(program_.code.data() + equation.begin, program_.code.data() + equation.end, frames);
  }
  // The reject's message for the fault that run() gave last.
  std::string explain(Fault fault);

  // Any text is copied into `arena`.
  Scalar scalar(Type type, int64_t value, Arena& arena);

  TextHeap texts;
  // The text of $N in the running rule.
  std::function<std::string_view(uint32_t position)> matched_text = [](uint32_t) { return std::string_view(); };

 private:
  Fault run_other(const Instruction& instruction, int64_t a, int64_t b, int64_t& result);
  Fault run_text(Op op, int64_t a, int64_t b, int64_t& result);
  int64_t run_set(Op op, int64_t a, int64_t b);
  std::string set_json(Type type, int64_t set) const;

  const AttributeProgram& program_;
  std::vector<int64_t> values_;
  size_t widest_frame_ = 0;
  SetHeap sets_;
  int64_t message_ = 0;
};

inline Fault Machine::run(const Instruction* next, const Instruction* end, const uint32_t* frames) {
  int64_t* values = values_.data();
  auto at = [&](Operand operand) -> int64_t& { return values[frames[operand.frame] + operand.slot]; };
  for (; next != end; ++next) {
    int64_t a = at(next->a), b = at(next->b), &result = at(next->to);
    if (next->op >= Op::kAdd && next->op <= Op::kMultiply) {
      // Input picks among these at random, so all three are a * factor + b * sign, without a branch.
      int64_t multiplies = next->op == Op::kMultiply, subtracts = next->op == Op::kSubtract, product = 0, sum = 0;
      bool overflows = __builtin_mul_overflow(a, (b & -multiplies) | (multiplies ^ 1), &product);
      overflows |= __builtin_add_overflow(product, b & ((multiplies | subtracts) - 1), &sum);
      overflows |= __builtin_sub_overflow(sum, b & -subtracts, &result);
      if (overflows) return Fault::kOverflow;
      continue;
    }
    switch (next->op) {
      case Op::kMove: result = a; break;
      case Op::kJump: next += next->skip; break;
      case Op::kJumpIfZero: next += a == 0 ? next->skip : 0; break;
      case Op::kJumpUnlessZero: next += a != 0 ? next->skip : 0; break;
      case Op::kEqual: result = a == b; break;
      case Op::kLess: result = a < b; break;
      default:
        if (Fault fault = run_other(*next, a, b, result); fault != Fault::kNone) return fault;
    }
  }
  return Fault::kNone;
}

}  // namespace shiftwork::attributes
