// A grammar's attribute rules, compiled: three-address code, and the plans that order it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/tables/lr_table.h"
#include "engine/tables/value_schema.h"

namespace shiftwork {
namespace attributes {

// Every value is 64 bits: an integer, a double, 0 or 1, or the number of a text or a set in the record's heap.
enum class Type : uint8_t { kBool, kInt, kFloat, kText, kIntSet, kTextSet };

// The comparisons and the set operations read `a` and `b` as the name says.
// clang-format off
enum class Op : uint8_t {
  kMove, kJump, kJumpIfZero, kJumpUnlessZero, kFail,
  kAdd, kSubtract, kMultiply, kDivide, kRemainder, kShiftLeft, kShiftRight, kAnd, kOr, kXor,
  kEqual, kLess, kMin, kMax, kAbs,
  kFloatAdd, kFloatSubtract, kFloatMultiply, kFloatDivide, kFloatRemainder,
  kFloatEqual, kFloatLess, kFloatMin, kFloatMax, kFloatAbs,
  kIntToFloat, kFloatToInt, kIntToText, kFloatToText, kTextToInt, kTextToFloat,
  kJoin, kTextEqual, kTextLess, kTextSize, kLower, kUpper, kMatchedText,
  kHasInt, kHasText, kAddInt, kAddText, kUnion, kSetEqual, kSetSize,
};
// clang-format on

// The attributes of one node lie side by side, in a frame. A rule's code reaches these frames:
constexpr uint32_t kGlobalFrame = 0;      // the constants, then the temporaries
constexpr uint32_t kOwnFrame = 1;         // $$; the frame of $N is kOwnFrame + N
constexpr uint32_t kMaxAttributes = 255;  // in one frame

struct Operand {
  uint16_t frame = kGlobalFrame, slot = 0;

  bool operator==(const Operand&) const = default;
  template <class Archive>
  void stored(Archive& archive) {
    archive(frame, slot);
  }
};

// A jump skips `skip` instructions. kFail has its message in `a`; kMatchedText, the N of $N in `skip`.
struct Instruction {
  Op op = Op::kMove;
  uint16_t skip = 0;
  Operand to, a, b;

  template <class Archive>
  void stored(Archive& archive) {
    archive(op, skip, to, a, b);
  }
};

// A definition, or a `require`, whose target is in kGlobalFrame.
struct Equation {
  Operand target;
  uint32_t begin = 0, end = 0;  // its code
  uint32_t blamed = 0;          // the N of the $N at which a failure is reported

  template <class Archive>
  void stored(Archive& archive) {
    archive(target, begin, end, blamed);
  }
};

struct Attribute {
  std::string name;
  Type type = Type::kInt;
  bool inherited = false;
  uint32_t token_value = kNone;  // of a terminal: an index into its ValueSchema::tokens, or kNone for its text

  template <class Archive>
  void stored(Archive& archive) {
    archive(name, type, inherited, token_value);
  }
};

// Runs an equation of the node's rule, or, where `child` is not 0, makes a visit to $child.
struct PlanStep {
  uint32_t child = 0;
  uint32_t index = 0;  // the equation or the visit

  template <class Archive>
  void stored(Archive& archive) {
    archive(child, index);
  }
};

// What to do on entering a node, given which inherited attributes it had at this visit and at the earlier ones.
struct Visit {
  SymbolId symbol = 0;
  std::vector<std::vector<PlanStep>> plans;  // per rule of `symbol`, in rule order

  template <class Archive>
  void stored(Archive& archive) {
    archive(symbol, plans);
  }
};

// From the cheapest to the most general. A program can also be run by any later one.
enum class Strategy : uint8_t { kDuringReductions, kVisitPlans, kDependencyOrder };

}  // namespace attributes

struct AttributeProgram {
  attributes::Strategy strategy = attributes::Strategy::kDependencyOrder;
  std::vector<std::vector<attributes::Attribute>> symbols;  // per symbol, its frame
  // Per rule, with their code end to end; in an order that works for kDuringReductions. Rule 0 holds %inherited.
  std::vector<std::vector<attributes::Equation>> rules;
  std::vector<attributes::Instruction> code;
  std::vector<int64_t> globals;
  std::vector<std::string> texts;         // constants, numbered from 1; text 0 is empty
  std::vector<attributes::Visit> visits;  // the first is that of $accept
  std::vector<std::string> field_names;   // the start symbol's synthesized attributes, as first defined
  std::vector<uint32_t> field_slots;

  // Throws unless running the program is harmless. `lr` and `values` are already validated.
  // Whether any rule reads the text or the value of a token.
  bool reads_tokens(const LrTable& lr) const;
  void validate(const LrTable& lr, const ValueSchema& values) const;

  template <class Archive>
  void stored(Archive& archive) {
    archive(strategy, symbols, rules, code, globals, texts, visits, field_names, field_slots);
  }
};

}  // namespace shiftwork
