// Runs a grammar's attribute rules over one worker's records.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/tables/attribute_program.h"
#include "engine/value/record.h"

namespace shiftwork {

struct AttributeFailure {
  uint32_t token;   // an index into the sentence's tokens; their count means its end
  uint32_t offset;  // from the record's `text`
  std::string message;
};

// The tokens of one record. kPadding readable bytes follow its text.
struct AttributeInput {
  std::span<const Token> tokens;
  const char* text = nullptr;
  const uint32_t* positions = nullptr;
};

struct NodeAttribute {
  std::string_view name;
  Scalar value;
};

// The text of every Scalar that it gives stays valid until release().
class AttributeEvaluator {
 public:
  // `type` has attributes, and outlives the evaluator. `cheapest` rules out the strategies before it.
  explicit AttributeEvaluator(const RecordType& type,
                              attributes::Strategy cheapest = attributes::Strategy::kDuringReductions);
  ~AttributeEvaluator();

  // Fills one of `fields` for each of AttributeProgram::field_names, or says why the record is rejected.
  std::optional<AttributeFailure> evaluate(const AttributeInput& input, std::span<const RuleId> reductions,
                                           Scalar* fields);

  // Whether parse_and_evaluate() can succeed.
  bool can_parse() const;
  // A fast path that needs no derivation, because it checks the syntax itself, and the conversion of every token.
  // After false, the record goes to the reference driver and evaluate().
  bool parse_and_evaluate(const AttributeInput& input, uint64_t max_depth, Scalar* fields);

  // For a record that evaluate() accepted: makes attributes_of() describe it.
  void annotate(const AttributeInput& input, std::span<const RuleId> reductions);
  // The attributes of the node that `reductions[index]` made.
  std::vector<NodeAttribute> attributes_of(size_t index);

  void release();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace shiftwork
