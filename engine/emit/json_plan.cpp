#include "engine/emit/json_plan.h"

#include "engine/emit/members.h"
#include "engine/value/spelling.h"

namespace shiftwork {
namespace {

// Text without a quote or a backslash has no escapes, unless they start with some other byte.
bool copies_as_text(const Converter& converter) {
  return converter.conversion().type == Conversion::Type::kText &&
         (converter.escape_lead() == '\\' || converter.escape_lead() == '"');
}

}  // namespace

JsonValue::Op json_leaf_op(const Converter& converter) {
  using Op = JsonValue::Op;
  const Conversion& conversion = converter.conversion();
  switch (conversion.type) {
    case Conversion::Type::kInt: return conversion.is_plain_integer() ? Op::kInteger : Op::kConverted;
    case Conversion::Type::kNumber: return Op::kNumber;
    case Conversion::Type::kTime: return Op::kTime;
    default: return copies_as_text(converter) ? Op::kText : Op::kConverted;
  }
}

JsonValue::Op json_key_op(const Converter& converter, bool keep_repeats) {
  using Op = JsonValue::Op;
  if (copies_as_text(converter)) return keep_repeats ? Op::kKey : Op::kUniqueKey;
  return keep_repeats ? Op::kConvertedKey : Op::kConvertedUniqueKey;
}

bool needs_fixed_claims(const Shape& shape, uint32_t object) {
  if (shape.type->keeps_repeated_keys(object)) return false;
  std::span<const Node> nodes = shape.nodes;
  bool keys = false, fixed = false;
  for (uint32_t i = object + 1; i < object + nodes[object].size; i = next_member(nodes, i)) {
    (nodes[i].kind == Node::Kind::kKey ? keys : fixed) = true;
  }
  return keys && fixed;
}

void JsonPlanner::start(const Shape& shape) {
  shape_ = &shape;
  steps_.assign(1, {});
  open_.clear();
  valid_ = true;
}

void JsonPlanner::add_literal(std::string_view bytes) {
  for (char byte : bytes) {
    if (steps_.back().literal_size == JsonStep::kMaxLiteral) steps_.emplace_back();
    JsonStep& step = steps_.back();
    step.literal[step.literal_size++] = byte;
  }
}

void JsonPlanner::add_value(uint32_t node) {
  if (node == kNone) return add_literal("null");
  uint32_t index = node;
  do {
    if (!open_.empty()) {
      if (index != open_.back().node + 1) add_literal(",");
      if (open_.back().is_object) add_member_name(index);
      index += shape_->nodes[index].kind == Node::Kind::kKey;
    }
    add_node(index++);
    for (; !open_.empty() && open_.back().end == index; open_.pop_back())
      add_literal(open_.back().is_object ? "}" : "]");
  } while (!open_.empty());
}

std::vector<JsonStep> JsonPlanner::finish() {
  if (steps_.back().literal_size == 0) steps_.pop_back();
  return steps_;
}

void JsonPlanner::add_node(uint32_t index) {
  const Node& node = shape_->nodes[index];
  switch (node.kind) {
    case Node::Kind::kLeaf: return add_step(json_leaf_op(shape_->type->converters[node.index]), node);
    case Node::Kind::kComputed: return add_step(JsonValue::Op::kComputed, node, node.index);
    case Node::Kind::kArray: open_.push_back({index, index + node.size, false}); return add_literal("[");
    case Node::Kind::kObject:
      open_.push_back({index, index + node.size, true});
      add_literal("{");
      if (needs_fixed_claims(*shape_, index)) add_step(JsonValue::Op::kClaimFixed, node, index);
      return;
    default: return add_literal("null");
  }
}

void JsonPlanner::add_member_name(uint32_t index) {
  const Node& node = shape_->nodes[index];
  if (node.kind == Node::Kind::kKey) {
    bool keep_repeats = shape_->type->keeps_repeated_keys(open_.back().node);
    add_step(json_key_op(shape_->type->converters[node.index], keep_repeats), node, open_.back().node);
  } else {
    name_.clear();
    valid_ &= write_json_string(name_, MemberNamer::fixed_name(*shape_->type, node));
    add_literal(name_.view());
  }
  add_literal(":");
}

void JsonPlanner::add_step(JsonValue::Op op, const Node& node, uint32_t index) {
  JsonValue& step = steps_.back().value;
  step.op = op;
  step.index = index;
  if (node.kind == Node::Kind::kLeaf || node.kind == Node::Kind::kKey) {
    step.converter = &shape_->type->converters[node.index];
    step.extent = node.extent;
  }
  steps_.emplace_back();
}

}  // namespace shiftwork
