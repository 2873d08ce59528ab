// A value tree flattened into steps, each of which writes some fixed bytes and then one value.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/base/byte_buffer.h"
#include "engine/value/record.h"

namespace shiftwork {

// One value, and how to write it.
struct JsonValue {
  enum class Op : uint8_t {
    kText,       // copied if it needs no escape
    kInteger,    // copied if JSON would spell it so
    kNumber,     // copied
    kTime,       // written in UTC if it is complete
    kKey,        // like kText, and kept even if it repeats
    kUniqueKey,  // like kText, in the object at node `index`
    // The rest have no quick way.
    kConverted,
    kConvertedKey,
    kConvertedUniqueKey,
    kComputed,    // Record::computed[index]
    kClaimFixed,  // no value; the object at node `index` has both keys and fixed names
    kNull,        // written so
    kLiteral,     // no value
  };

  const Converter* converter = nullptr;
  Extent extent{0, 0};
  uint32_t index = 0;
  Op op = Op::kLiteral;
};

struct JsonStep {
  static constexpr size_t kMaxLiteral = 32;

  std::array<char, kMaxLiteral> literal{};
  JsonValue value;
  uint32_t literal_size = 0;
};

JsonValue::Op json_leaf_op(const Converter& converter);
JsonValue::Op json_key_op(const Converter& converter, bool keep_repeats);
// Whether the object has fixed names that its keys must keep clear of.
bool needs_fixed_claims(const Shape& shape, uint32_t object);

// Plans a shape that many records share. JsonEncoder::write_value() walks the nodes of the others itself, because
// planning costs several times as much as writing once.
class JsonPlanner {
 public:
  void start(const Shape& shape);
  void add_literal(std::string_view bytes);
  // kNone is null.
  void add_value(uint32_t node);
  std::vector<JsonStep> finish();
  bool names_were_utf8() const { return valid_; }

 private:
  struct Open {
    uint32_t node, end;
    bool is_object;
  };

  void add_node(uint32_t index);
  void add_member_name(uint32_t index);
  void add_step(JsonValue::Op op, const Node& node, uint32_t index = 0);

  const Shape* shape_ = nullptr;
  std::vector<JsonStep> steps_;  // the last is still taking literals
  std::vector<Open> open_;
  ByteBuffer name_;
  bool valid_ = true;
};

}  // namespace shiftwork
