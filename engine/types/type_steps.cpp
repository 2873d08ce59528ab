// A converted value replaces its node with a computed one, which every output already knows how to write.
#include "engine/types/type_steps.h"

#include <fmt/format.h>

#include "engine/emit/row_reader.h"
#include "engine/types/caster.h"
#include "engine/types/record_editor.h"
#include "engine/value/json_text.h"
#include "engine/value/numbers.h"

namespace shiftwork {
namespace {

class NullStep final : public RecordStep {
 public:
  explicit NullStep(std::vector<std::string> spellings) : spellings_(std::move(spellings)) {}

  std::vector<std::string> paths() const override { return {}; }
  void extend(RecordType& type, const TimeOptions&) const override {
    for (Converter& converter : type.converters) {
      const Conversion& conversion = converter.conversion();
      if (conversion.type == Conversion::Type::kTrue) continue;
      std::string quote(conversion.quote != 0, static_cast<char>(conversion.quote));
      for (const std::string& spelling : spellings_) {
        std::string quoted;
        if (conversion.escapes == Conversion::Escapes::kJson) {
          append_json_string(quoted, spelling);
        } else {
          quoted.append(quote).append(spelling).append(quote);
        }
        converter.add_null_spelling(spelling);
        if (!quote.empty()) converter.add_null_spelling(quoted);
      }
    }
  }
  std::unique_ptr<Runner> make_runner(const BlockContext&) const override { return std::make_unique<NullPlacer>(); }

 private:
  // A record that a writer would copy as it stands meets no converter, so its nulls are put in here.
  struct NullPlacer final : Runner {
    bool pass(Record& record, Arena& arena, Doubts&) override {
      if (record.shape->runs.empty()) return true;
      std::span<const Node> nodes = record.shape->nodes;
      editor.clear();
      for (uint32_t i = 0; i < nodes.size(); ++i) {
        if (nodes[i].kind != Node::Kind::kLeaf) continue;
        if (record.shape->type->converters[nodes[i].index].peel(record.slice(nodes[i].extent)).null)
          editor.replace(i, {});
      }
      editor.apply(record, arena);
      return true;
    }

    RecordEditor editor;
  };

  std::vector<std::string> spellings_;
};

}  // namespace

// A field, as one worker applies it.
struct TypeRule {
  TypeRule(const Field& applied, const TypeContext& context, std::string whole_path)
      : field(applied), path(std::move(whole_path)), caster(applied, context) {
    children.reserve(field.children.size());
    for (const Field& child : field.children) {
      names.add(child.name);
      children.emplace_back(child, context, path.empty() ? child.name : path + "." + child.name);
    }
  }

  TypeRule* child(std::string_view name) {
    uint32_t number = names.find(name);
    return number == kNone ? nullptr : &children[number];
  }

  const Field& field;
  std::string path;
  Caster caster;
  MemberTable names;
  std::vector<TypeRule> children;
  uint8_t sightings = 0;
};

class TypeStep::Retyper final : public Runner {
 public:
  Retyper(const TypeStep& step, const BlockContext& context)
      : step_(step), root_(step.record_, step.context_, ""), speller_(context.options.kernel) {}

  bool pass(Record& record, Arena& arena, Doubts&) override {
    arena_ = &arena;
    editor_.clear();
    bool is_object = record.shape->nodes[0].kind == Node::Kind::kObject;
    if (is_object) {
      if (!apply_to_members(root_, record, 0)) return false;
    } else if (TypeRule* value = root_.child(kValueColumn)) {
      if (!apply(*value, record, 0)) return false;
    } else if (root_.field.type != Type::kStruct) {
      if (!apply(root_, record, 0)) return false;
    } else if (!tolerates(root_, record, kValueColumn, 0)) {
      return false;
    }
    editor_.apply(record, arena);
    return true;
  }

 private:
  using Type = Field::Type;

  // Recurses no deeper than the rules go.
  bool apply(TypeRule& rule, const Record& record, uint32_t index) {
    const Node& node = record.shape->nodes[index];
    sight(rule, kFound);
    Type type = rule.field.type;
    if (node.kind == Node::Kind::kLeaf && takes_usual(rule, record, index)) return true;
    if (node.kind == Node::Kind::kNull) return true;
    if (TypeRule* item =
            step_.context_.is_xml && node.kind != Node::Kind::kArray ? rule.child(kEveryElement) : nullptr) {
      if (type == Type::kList && step_.rewrites_) editor_.wrap(index);
      return apply(*item, record, index);
    }
    if (node.kind != Node::Kind::kObject && node.kind != Node::Kind::kArray) {
      TypeRule* text = step_.context_.is_xml ? rule.child(kTextMember) : nullptr;
      return text != nullptr ? apply(*text, record, index) : type == Type::kAny || convert(rule, record, index);
    }
    bool is_object = node.kind == Node::Kind::kObject;
    if (type == Type::kText && rule.children.empty()) {
      if (step_.rewrites_) replace(index, {.type = Scalar::Type::kText, .text = speller_.value(record, index).text});
      return true;
    }
    if (!rule.field.is_text() && type != (is_object ? Type::kStruct : Type::kList)) {
      return refuse(record, index,
                    fmt::format("'{}' is an {}, but its type is {}", rule.path, is_object ? "object" : "array",
                                type_name(rule.field)));
    }
    if (rule.children.empty()) return true;
    return is_object ? apply_to_members(rule, record, index) : apply_to_elements(rule, record, index);
  }

  bool apply_to_members(TypeRule& rule, const Record& record, uint32_t object) {
    size_t first = picked_.size();
    bool fits = true;
    rule.names.pick(record, object, namer_, picked_, [&](std::string_view name, uint32_t node) {
      fits = fits && tolerates(rule, record, name, node);
      return kNone;
    });
    for (size_t i = first, end = picked_.size(); i < end && fits; ++i) {
      fits = apply(rule.children[picked_[i].number], record, picked_[i].node);
    }
    picked_.resize(first);
    return fits;
  }

  // A step that is no index and no * passes through the array, to the objects in it.
  bool apply_to_elements(TypeRule& rule, const Record& record, uint32_t array) {
    std::span<const Node> nodes = record.shape->nodes;
    TypeRule* every = rule.child(kEveryElement);
    size_t number = 0;
    for (uint32_t i = array + 1; i < array + nodes[array].size; i += nodes[i].size, ++number) {
      TypeRule* own = rule.field.type == Type::kList ? nullptr : rule.child(std::to_string(number));
      if (own == nullptr) own = every;
      if (own != nullptr ? !apply(*own, record, i)
                         : nodes[i].kind == Node::Kind::kObject && !apply_to_members(rule, record, i)) {
        return false;
      }
    }
    return true;
  }

  // A member without a type would have no column.
  bool tolerates(const TypeRule& rule, const Record& record, std::string_view name, uint32_t node) {
    if (rule.field.type != Type::kStruct || rule.field.open) return true;
    if (speller_.value(record, node).type == Scalar::Type::kNull) return true;
    return refuse(record, node,
                  fmt::format("the types have no field '{}{}{}'; 'shiftwork schema' lists them anew", rule.path,
                              rule.path.empty() ? "" : ".", name));
  }

  // The spellings that need no Caster.
  bool takes_usual(TypeRule& rule, const Record& record, uint32_t index) {
    const Node& node = record.shape->nodes[index];
    const Converter& converter = record.shape->type->converters[node.index];
    Conversion::Type given = converter.conversion().type;
    Converter::Peeled peeled = converter.peel(record.slice(node.extent));
    if (peeled.null) return true;
    if ((given != Conversion::Type::kText && given != Conversion::Type::kNumber) || !rule.field.format.empty())
      return false;
    Scalar value;
    plain::Decimal decimal{};
    switch (rule.field.type) {
      case Type::kText: return given == Conversion::Type::kText && (!peeled.text.empty() || !step_.rewrites_);
      case Type::kDate: return peeled.text.size() == 10 && plain::read_date(peeled.text.data(), value.integer);
      case Type::kLocalTime:
      case Type::kUtcTime:
        return !step_.rewrites_ && time_kinds(plain::read_iso_time(peeled.text)) ==
                                       (rule.field.type == Type::kUtcTime ? kUtcTimeKind : kLocalTimeKind);
      case Type::kInt:
        if (!plain::read_integer(peeled.text, value.integer)) return false;
        value.type = Scalar::Type::kInt;
        break;
      case Type::kFloat:
        if (converter.conversion().decimal_comma || !plain::read_fraction(peeled.text, decimal)) return false;
        value = {.type = Scalar::Type::kFloat, .real = decimal.real()};
        break;
      default: return false;
    }
    if (step_.rewrites_) editor_.replace(index, value);
    return true;
  }

  bool convert(TypeRule& rule, const Record& record, uint32_t index) {
    Type type = rule.field.type;
    GivenValue given = given_value(record, record.shape->nodes[index], scratch_);
    std::optional<Scalar> value = rule.caster.cast(given);
    if (!value) return refuse(record, index, rule.caster.explain(given));
    if (given.takes_decimal_comma() && (type == Type::kFloat || type == Type::kDecimal)) {
      if (given.value.text.find('.') != std::string_view::npos) sight(rule, kDecimalPoint);
      if (given.value.text.find(',') != std::string_view::npos) sight(rule, kDecimalComma);
    }
    if (!step_.rewrites_ || (type == Type::kJson && value->type != Scalar::Type::kNull)) return true;
    if (value->type == Scalar::Type::kTime && type != Type::kUtcTime) {
      spelled_.resize(kIsoTimeSize + value->text.size() + 2);
      char* end = write_utc_time(spelled_.data(), civil_time(value->integer), value->text) - 1;
      value = {.type = Scalar::Type::kText,
               .text = {spelled_.data(), type == Type::kDate ? spelled_.data() + 10 : end}};
    }
    replace(index, *value);
    return true;
  }

  void replace(uint32_t index, Scalar value) {
    char* text = arena_->make<char>(value.text.size() + kPadding);
    value.text = {text, value.text.copy(text, value.text.size())};
    editor_.replace(index, value);
  }

  bool refuse(const Record& record, uint32_t index, std::string message) {
    std::span<const Node> below = record.shape->nodes.subspan(index, record.shape->nodes[index].size);
    auto has_text = [](const Node& node) { return node.kind == Node::Kind::kLeaf || node.kind == Node::Kind::kKey; };
    auto first = std::ranges::find_if(below, has_text);
    refusal = {first == below.end() ? std::nullopt : std::optional(first->extent), std::move(message)};
    return false;
  }

  void sight(TypeRule& rule, Sighting sighting) {
    if ((rule.sightings & sighting) != 0) return;
    rule.sightings |= sighting;
    std::lock_guard lock(step_.mutex_);
    step_.sightings_[rule.path] |= sighting;
  }

  const TypeStep& step_;
  TypeRule root_;
  RecordEditor editor_;
  Arena* arena_ = nullptr;
  CellSpeller speller_;
  MemberNamer namer_;
  std::vector<PickedMember> picked_;
  std::string scratch_, spelled_;
};

TypeStep::TypeStep(Field record, TypeContext context, bool rewrites)
    : record_(std::move(record)), context_(std::move(context)), rewrites_(rewrites) {}

std::vector<std::string> TypeStep::paths() const {
  std::vector<std::string> names;
  names.reserve(record_.children.size());
  for (const Field& child : record_.children) names.push_back(child.name);
  return names;
}

std::unique_ptr<RecordStep::Runner> TypeStep::make_runner(const BlockContext& context) const {
  return std::make_unique<Retyper>(*this, context);
}

std::shared_ptr<const RecordStep> make_null_step(std::vector<std::string> spellings) {
  return std::make_shared<NullStep>(std::move(spellings));
}

}  // namespace shiftwork
