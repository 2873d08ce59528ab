// A value tree flattened into steps, each of which writes some fixed bytes and then one value.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "engine/base/byte_buffer.h"
#include "engine/value/record.h"

namespace shiftwork {

struct JsonStep {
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
    kLiteral,     // no value
  };
  static constexpr size_t kMaxLiteral = 32;

  std::array<char, kMaxLiteral> literal{};
  const Converter* converter = nullptr;
  Extent extent{0, 0};
  uint32_t index = 0;
  uint8_t literal_size = 0;
  Op op = Op::kLiteral;
};

// With no literal.
JsonStep leaf_step(const Shape& shape, const Node& leaf);

// The one walk over nodes, for cached shapes and the others alike.
class JsonPlanner {
 public:
  // Gets the steps in order, a bounded number at a time.
  using Consumer = std::function<void(std::span<const JsonStep>)>;

  void start(const Shape& shape, Consumer consumer);
  void add_literal(std::string_view bytes);
  // kNone is null.
  void add_value(uint32_t node);
  // False if a fixed name was not UTF-8.
  bool finish();

 private:
  struct Open {
    uint32_t node, end;
    bool is_object;
  };

  void add_node(uint32_t index);
  bool needs_fixed_claims(uint32_t object) const;
  void add_member_name(uint32_t index);
  void add_step(JsonStep::Op op, const Node& node, uint32_t index = 0);
  void end_step();

  const Shape* shape_ = nullptr;
  Consumer consumer_;
  std::vector<JsonStep> steps_;  // the last is still taking literals
  std::vector<Open> open_;
  ByteBuffer name_;
  bool valid_ = true;
};

}  // namespace shiftwork
