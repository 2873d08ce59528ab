#include "engine/query/where.h"

#include <fmt/format.h>

#include <map>

#include "engine/query/comparison.h"
#include "engine/query/field_reader.h"
#include "engine/types/plain_text.h"
#include "engine/value/numbers.h"
#include "engine/value/spelling.h"
#include "engine/value/time_format.h"

namespace shiftwork {
namespace {

// One side of a test, with what it has made of the present record.
class Side {
 public:
  Side(const Operand& operand, const Where& where, const RecordType& type) {
    if (operand.is_field) {
      reader_.emplace(operand.text, type);
      found_ = &std::ranges::find(where.fields(), operand.text, &Where::Field::path)->found;
      return;
    }
    value = {.type = operand.type, .text = operand.text};
    if (value.type == Scalar::Type::kBool) value.integer = equals_ignoring_case(operand.text, "true");
    std::optional<int64_t> integer = value.type == Scalar::Type::kNumber ? read_integer(operand.text) : std::nullopt;
    if (integer) value = {.type = Scalar::Type::kInt, .integer = *integer};
  }

  bool is_null_literal() const { return !reader_ && value.type == Scalar::Type::kNull; }

  bool is_integer_literal() const { return !reader_ && value.type == Scalar::Type::kInt; }

  [[gnu::always_inline]] void find(const Record& record) {
    if (!reader_) return;
    node_ = reader_->find(record);
    if (node_ != kNone && !found_->load(std::memory_order_relaxed)) found_->store(true, std::memory_order_relaxed);
  }
  void read_found(const Record& record) {
    if (reader_) read_node(record, node_);
  }
  // A short cut for what was found, if it is an integer in its usual spelling.
  [[gnu::always_inline]] bool read_plain_integer(const Record& record, int64_t& integer) const {
    using enum Conversion::Type;
    if (node_ == kNone || record.shape->nodes[node_].kind != Node::Kind::kLeaf) return false;
    const Node& node = record.shape->nodes[node_];
    const Converter& converter = record.shape->type->converters[node.index];
    Conversion::Type type = converter.conversion().type;
    std::string_view text = record.slice(node.extent);
    return (type == kInt || type == kNumber || type == kText) && converter.keeps_digits() &&
           converter.peel_quickly(text) == Converter::Quick::kText && plain::read_integer(text, integer);
  }

  // Whether `test` holds for `value` as some element of the array that was read.
  template <class Test>
  bool any_element(const Record& record, Test test) {
    std::span<const Node> nodes = record.shape->nodes;
    if (nodes[node_].kind != Node::Kind::kArray) return false;
    for (uint32_t i = node_ + 1; i < node_ + nodes[node_].size; i += nodes[i].size) {
      read_node(record, i);
      if (value.type != Scalar::Type::kNull && test()) return true;
    }
    return false;
  }

  std::string_view text() {
    if (value.type == Scalar::Type::kText) return value.text;
    spelled_.clear();
    write_bare_scalar(spelled_, value);
    return spelled_.view();
  }

  // A time that names no zone stays text as it was typed, which would order wrongly beside another time.
  void complete_time(const Record& record, const Side& other, const TimeOptions& options) {
    if (!reader_ || value.type != Scalar::Type::kText || record.shape->nodes[node_].kind != Node::Kind::kLeaf) return;
    const Node& node = record.shape->nodes[node_];
    const Converter& converter = record.shape->type->converters[node.index];
    if (converter.time_reader() == nullptr || iso_text_as_time(value.text, nullptr)) return;
    if (other.value.type != Scalar::Type::kTime && !iso_text_as_time(other.value.text, nullptr)) return;
    if (!in_utc_.contains(node.index)) {
      TimeOptions zoned = options;
      if (!zoned.zone) zoned.zone = load_time_zone("UTC");
      in_utc_.try_emplace(node.index, converter.conversion(), zoned);
    }
    value = in_utc_.at(node.index).convert(record.slice(node.extent), scratch_);
    if (value.type != Scalar::Type::kText) return;
    throw Error(Error::Kind::kUsage,
                fmt::format("--where cannot tell when '{}' in the field '{}' is; if it lacks the year, give --year",
                            value.text, reader_->path()));
  }

  Scalar value;

 private:
  void read_node(const Record& record, uint32_t node) { value = reader_->value_of(record, node); }

  std::optional<FieldReader> reader_;
  std::atomic<bool>* found_ = nullptr;
  uint32_t node_ = kNone;
  ByteBuffer spelled_;
  std::map<uint32_t, Converter> in_utc_;
  std::string scratch_;
};

class Test final : public RecordStep::Runner {
 public:
  Test(const Condition& condition, const Where& where, const BlockContext& context)
      : condition_(condition),
        time_(context.options.time),
        left_(condition.left, where, context.type),
        right_(condition.right, where, context.type),
        compares_with_integer_(condition.kind >= Kind::kEqual && condition.kind < Kind::kContains &&
                               right_.is_integer_literal()) {
    for (const Condition& part : condition.parts) parts_.emplace_back(part, where, context);
  }

  bool pass(Record& record, Arena&, Doubts&) override { return holds(record); }

 private:
  using Kind = Condition::Kind;

  bool holds(const Record& record) {
    left_.find(record);
    if (int64_t integer = 0; compares_with_integer_ && left_.read_plain_integer(record, integer)) {
      return is_wanted(integer <=> right_.value.integer);
    }
    return holds_otherwise(record);
  }

  [[gnu::noinline]] bool holds_otherwise(const Record& record) {
    auto part_holds = [&](Test& part) { return part.holds(record); };
    if (condition_.kind == Kind::kAll) return std::ranges::all_of(parts_, part_holds);
    if (condition_.kind == Kind::kAny) return std::ranges::any_of(parts_, part_holds);
    if (condition_.kind == Kind::kNot) return !parts_[0].holds(record);

    right_.find(record);
    left_.read_found(record);
    right_.read_found(record);
    bool left_null = left_.value.type == Scalar::Type::kNull, right_null = right_.value.type == Scalar::Type::kNull;
    if (condition_.kind == Kind::kMatches) return !left_null && matches();
    if (!left_null && !right_null) return condition_.kind < Kind::kContains ? compares(record) : finds(record);
    if (!left_.is_null_literal() && !right_.is_null_literal()) return false;
    return condition_.kind == (left_null == right_null ? Kind::kEqual : Kind::kUnequal);
  }

  std::partial_ordering order() const {
    const Scalar &left = left_.value, &right = right_.value;
    if (left.type == Scalar::Type::kInt && right.type == Scalar::Type::kInt) return left.integer <=> right.integer;
    return compare_values(left, right, time_.zone.get());
  }

  bool compares(const Record& record) {
    left_.complete_time(record, right_, time_);
    right_.complete_time(record, left_, time_);
    return is_wanted(order());
  }

  [[gnu::always_inline]] bool is_wanted(std::partial_ordering found) const {
    switch (condition_.kind) {
      case Kind::kEqual: return std::is_eq(found);
      case Kind::kUnequal: return !std::is_eq(found);
      case Kind::kLess: return std::is_lt(found);
      case Kind::kAtMost: return std::is_lteq(found);
      case Kind::kGreater: return std::is_gt(found);
      default: return std::is_gteq(found);
    }
  }

  bool finds(const Record& record) {
    if (right_.value.type == Scalar::Type::kJson) return false;
    if (left_.value.type == Scalar::Type::kJson) {
      return condition_.kind == Kind::kContains && left_.any_element(record, [&] { return std::is_eq(order()); });
    }
    std::string_view text = left_.text(), part = right_.text();
    if (condition_.kind == Kind::kContains) return text.find(part) != std::string_view::npos;
    return condition_.kind == Kind::kStartsWith ? text.starts_with(part) : text.ends_with(part);
  }

  bool matches() {
    if (left_.value.type == Scalar::Type::kJson) return false;
    PcrePattern::Outcome outcome = condition_.pattern->search(left_.text());
    if (outcome != PcrePattern::Outcome::kLimit) return outcome == PcrePattern::Outcome::kMatch;
    throw Error(Error::Kind::kLimit,
                fmt::format("--where: the regex needs too many steps for a value of '{}'", condition_.left.text));
  }

  const Condition& condition_;
  const TimeOptions& time_;
  Side left_, right_;
  bool compares_with_integer_;
  std::vector<Test> parts_;
};

}  // namespace

Where::Where(std::string expression) : expression_(std::move(expression)), condition_(read_condition(expression_)) {
  list_fields(condition_);
  check_paths(Where::paths());
}

void Where::list_fields(const Condition& condition) {
  for (const Condition& part : condition.parts) list_fields(part);
  for (const Operand* operand : {&condition.left, &condition.right}) {
    if (!operand->is_field || std::ranges::count(fields_, operand->text, &Field::path) != 0) continue;
    fields_.emplace_back().path = operand->text;
    fields_.back().offset = operand->offset;
  }
}

std::vector<std::string> Where::paths() const {
  std::vector<std::string> paths(fields_.size());
  std::ranges::transform(fields_, paths.begin(), &Field::path);
  return paths;
}

std::unique_ptr<RecordStep::Runner> Where::make_runner(const BlockContext& context) const {
  return std::make_unique<Test>(condition_, *this, context);
}

}  // namespace shiftwork
