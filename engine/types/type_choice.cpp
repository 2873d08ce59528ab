#include "engine/types/type_choice.h"

#include <fmt/format.h>

#include "engine/types/caster.h"

namespace shiftwork {
namespace {

// A struct with more columns in it than the first, and what would take the table past the second, is JSON text.
constexpr size_t kMostLeavesOfStruct = 1000, kMostLeaves = 5000;
constexpr ValueKinds kIntegerKinds = kIntKind | kWideIntKind;

bool within(ValueKinds kinds, ValueKinds allowed) { return (kinds & ~allowed) == 0; }

Field field_that_holds(ValueKinds kinds) {
  using enum Field::Type;
  constexpr std::pair<Field::Type, ValueKinds> kHeld[] = {{kText, kTextKind},       {kBool, kBoolKind},
                                                          {kInt, kIntegerKinds},    {kFloat, kIntKind | kFloatKind},
                                                          {kUtcTime, kUtcTimeKind}, {kJson, kNestedKinds}};
  for (auto [type, held] : kHeld) {
    if (kinds != 0 && within(kinds, held)) return {.type = type, .accepted = held};
  }
  return {};
}

// The grammar decides where it can, and else the sample.
Field field_as_is(ValueKinds seen, std::optional<ValueKinds> declared) {
  if (!declared) return field_that_holds(seen);
  if (Field field = field_that_holds(*declared); field.type != Field::Type::kAny) return field;
  if (*declared == (kIntegerKinds | kFloatKind)) seen |= kFloatKind;
  if (*declared == (kTextKind | kUtcTimeKind) && seen == 0) seen = kUtcTimeKind;
  return seen == kTextKind ? Field{} : field_that_holds(seen);
}

// Values of a kind that the grammar does not give have been through a step, and then it says nothing.
std::optional<ValueKinds> declared_for(const Survey& survey, const std::string& name) {
  auto found = survey.declared().kinds.find(name);
  if (found == survey.declared().kinds.end()) return std::nullopt;
  uint32_t number = survey.record().names->find(name);
  if (number == kNone) return found->second;
  const Evidence& seen = survey.record().members[number];
  return within(seen.scalars.kinds | seen.nested, found->second) ? std::optional(found->second) : std::nullopt;
}

bool is_integer_as_is(const Field& field) {
  return field.reading == Field::Reading::kAsIs && field.type == Field::Type::kInt;
}

size_t leaves_of(const Field& field) {
  size_t count = field.is_nested() ? 0 : 1;
  for (const Field& child : field.children) count += leaves_of(child);
  return count;
}

class Inference {
 public:
  Inference(const TypeContext& context, bool guesses) : context_(context), guesses_(guesses) {}

  InferredTypes run(const Survey& survey) {
    const Evidence& record = survey.record();
    result_.record = {.type = Field::Type::kStruct, .reading = Field::Reading::kInferred, .open = record.has_data_keys};
    size_t leaves = 0;
    auto add = [&](const std::string& name, const Evidence& seen) {
      size_t room = leaves < kMostLeaves ? kMostLeaves - leaves : 1;
      auto declared = survey.declared().kinds.find(name);
      Field field =
          choose(seen, name, record.objects, room, declared == survey.declared().kinds.end() ? 0 : declared->second);
      field.name = name;
      leaves += leaves_of(field);
      result_.record.children.push_back(std::move(field));
    };
    for (uint32_t i = 0; i < record.members.size(); ++i) add(record.names->name(i), record.members[i]);
    if (record.members.empty()) {
      for (const std::string& name : survey.declared().fixed_names) add(name, {});
    }
    doubt_decimal_marks(record);
    return std::move(result_);
  }

 private:
  using Type = Field::Type;

  void doubt_decimal_marks(const Evidence& record) {
    ValueKinds marks = 0;
    for (uint32_t i = 0; i < record.members.size(); ++i) {
      if (result_.record.children[i].type == Type::kFloat) marks |= record.members[i].scalars.kinds;
    }
    if ((marks & kCommaKind) == 0 || (marks & kPointKind) == 0) return;
    for (uint32_t i = 0; i < record.members.size(); ++i) {
      const Tally& seen = record.members[i].scalars;
      const Field& field = result_.record.children[i];
      if (field.type == Type::kFloat && seen.scale == 3 && seen.whole_digits <= 3)
        result_.maybe_thousands.push_back(field.name);
    }
  }

  Field typed(Type type, ValueKinds accepted) const {
    return {
        .type = type, .reading = Field::Reading::kInferred, .accepted = guesses_ ? accepted | kNullWordKind : kAnyKind};
  }
  // In XML, an element that repeats or has attributes would still change the type.
  Field mixed() const { return typed(Type::kText, context_.is_xml ? ~kNestedKinds : kAnyKind); }

  // `chances` is how many values the place would have if none were null or missing.
  Field choose(const Evidence& seen, const std::string& path, uint64_t chances, size_t room = SIZE_MAX,
               ValueKinds declared = 0) {
    size_t report = result_.reports.size(), doubts = result_.unordered_dates.size();
    result_.reports.push_back({path});
    Field field = context_.is_xml ? choose_in_xml(seen, path) : choose_by_nesting(seen, path);
    if (Field known = field_that_holds(declared); (seen.scalars.kinds | seen.nested) == 0 && !known.is_text()) {
      field = typed(known.type, 0);
    }
    if (leaves_of(field) > std::min(room, kMostLeavesOfStruct)) {
      field = typed(Type::kJson, 0);
      result_.can_be_guessed = false;
      result_.reports.resize(report + 1);
      result_.unordered_dates.resize(doubts);
    }
    const Tally& scalars = seen.scalars;
    uint64_t values = scalars.values + seen.objects + seen.arrays - (context_.is_xml ? seen.elements : 0);
    uint64_t spelled_nulls = field.type != Type::kText ? scalars.null_words
                             : context_.has_cells      ? scalars.empty_texts
                                                       : 0;
    uint64_t nulls = chances - std::min(chances, values) + spelled_nulls;
    result_.reports[report] = {path, type_name(field), field.is_nested() ? "" : scalars.example, nulls};
    return field;
  }

  Field choose_by_nesting(const Evidence& seen, const std::string& path) {
    if (seen.nested == 0) return choose_scalar(seen.scalars, path);
    bool has_arrays = (seen.nested & kArrayKind) != 0;
    if (!within(seen.scalars.kinds, kNullWordKind) || (has_arrays && seen.nested != kArrayKind)) return mixed();
    if (!has_arrays) return choose_struct(seen, path, nullptr);
    if (!seen.element) return typed(Type::kJson, kArrayKind);
    return list_of(choose(*seen.element, fmt::format("{}.{}", path, kEveryElement), seen.elements));
  }

  Field choose_in_xml(const Evidence& seen, const std::string& path) {
    Field one = seen.objects == 0 ? choose_scalar(seen.scalars, path) : choose_struct(seen, path, &seen.scalars);
    return seen.arrays == 0 ? one : list_of(std::move(one));
  }

  Field list_of(Field item) const {
    Field list = typed(Type::kList, kArrayKind);
    item.name = kEveryElement;
    list.children.push_back(std::move(item));
    return list;
  }

  // `text` is what stands for the kTextMember alone.
  Field choose_struct(const Evidence& seen, const std::string& path, const Tally* text) {
    constexpr ValueKinds kObjects = kObjectKind | kEmptyObjectKind;
    if (seen.has_data_keys) return typed(Type::kJson, text != nullptr ? ~kArrayKind : kObjects);
    if (seen.members.empty()) return typed(Type::kJson, kEmptyObjectKind);
    Field field = typed(Type::kStruct, kObjects);
    uint64_t chances = seen.objects + (text != nullptr ? text->values : 0);
    auto add = [&](std::string_view name, const Evidence& member) {
      Evidence joined{member.scalars};
      bool joins = text != nullptr && name == kTextMember;
      if (joins) joined.scalars.merge(*text);
      field.children.push_back(choose(joins ? joined : member, fmt::format("{}.{}", path, name), chances));
      field.children.back().name = name;
    };
    for (uint32_t i = 0; i < seen.members.size(); ++i) add(seen.names->name(i), seen.members[i]);
    if (text != nullptr && seen.names->find(kTextMember) == kNone) {
      if (text->kinds != 0) add(kTextMember, {});
      if (guesses_) field.accepted = kObjects;
    }
    return field;
  }

  Field choose_scalar(const Tally& seen, const std::string& path) {
    ValueKinds kinds = seen.kinds & ~kNullWordKind;
    if (kinds == 0) return typed(Type::kText, 0);
    if (kinds == kBoolKind) return typed(Type::kBool, kBoolKind);
    if (within(kinds, kIntegerKinds)) return typed(Type::kInt, kIntegerKinds);
    if (kinds == kDateKind) return typed(Type::kDate, kDateKind);
    ValueKinds mark = (kinds & kCommaKind) != 0 ? kCommaKind : kPointKind;
    ValueKinds floats = kIntKind | kFloatKind | kExponentKind | mark;
    if (within(kinds, floats)) return typed(Type::kFloat, floats);
    if (within(kinds, kIntegerKinds | kFloatKind | kLongNumberKind | mark) &&
        seen.whole_digits + seen.scale <= kMostDecimalDigits) {
      result_.can_be_guessed = false;
      Field field = typed(Type::kDecimal, 0);
      field.precision = kMostDecimalDigits;
      field.scale = static_cast<uint8_t>(seen.scale);
      return field;
    }
    if ((kinds & (kUtcTimeKind | kLocalTimeKind)) != 0) return choose_time(kinds);
    for (auto [form, separator] : {std::pair{kSlashDateKind, '/'}, {kDotDateKind, '.'}, {kDashDateKind, '-'}}) {
      if (kinds == form) {
        result_.unordered_dates.push_back(path);
        return typed(Type::kText, form);
      }
      if (kinds != (form | kDayFirstKind) && kinds != (form | kMonthFirstKind)) continue;
      Field field = typed(Type::kDate, kinds);
      field.format = (kinds & kDayFirstKind) != 0 ? "%d/%m/%Y" : "%m/%d/%Y";
      std::ranges::replace(field.format, '/', separator);
      return field;
    }
    return mixed();
  }

  Field choose_time(ValueKinds kinds) const {
    bool nanoseconds = (kinds & kNanosecondKind) != 0, is_utc = context_.time.zone || (kinds & kUtcTimeKind) != 0;
    ValueKinds accepted = nanoseconds ? kNanosecondKind : kFarTimeKind;
    if (is_utc) accepted |= kUtcTimeKind;
    if (!is_utc || context_.time.zone) accepted |= kLocalTimeKind;
    if (!within(kinds, accepted)) return mixed();
    Field field = typed(is_utc ? Type::kUtcTime : Type::kLocalTime, accepted);
    field.nanoseconds = nanoseconds;
    return field;
  }

  const TypeContext& context_;
  bool guesses_;
  InferredTypes result_;
};

}  // namespace

Columns columns_as_is(const Survey& sample, SampleExtent extent, bool typed,
                      const std::function<const Field*(const std::string&)>& named) {
  const Evidence& record = sample.record();
  bool open_ended = (sample.declared().keys_vary || extent.has_more_headers) && !extent.is_selected;
  Columns columns{.has_extra = record.has_data_keys || (open_ended && extent.has_more_records)};
  auto add = [&](const std::string& name, ValueKinds seen) {
    std::optional<ValueKinds> declared = declared_for(sample, name);
    const Field* given = named(name);
    Field& field = columns.fields.emplace_back(!typed             ? Field{}
                                               : given != nullptr ? *given
                                                                  : field_as_is(seen, declared));
    field.name = name;
    columns.has_extra |= extent.has_more_records && !within(declared.value_or(kAnyKind), field.accepted);
  };
  for (uint32_t i = 0; i < record.members.size(); ++i) {
    add(record.names->name(i), record.members[i].scalars.kinds | record.members[i].nested);
  }
  if (record.members.empty()) {
    for (const std::string& name : sample.declared().fixed_names) add(name, 0);
  }
  columns.has_extra |= columns.fields.empty() && (typed || record.objects > 0);
  return columns;
}

bool may_widen(const Columns& columns, const Survey& sample) {
  return std::ranges::any_of(columns.fields, [&](const Field& field) {
    return is_integer_as_is(field) && (declared_for(sample, field.name).value_or(kAnyKind) & kFloatKind) != 0;
  });
}

void widen(Columns& columns, const Survey& all) {
  for (Field& field : columns.fields) {
    uint32_t number = all.record().names->find(field.name);
    ValueKinds kinds = number == kNone ? 0 : all.record().members[number].scalars.kinds;
    if (!is_integer_as_is(field) || (kinds & kFloatKind) == 0) continue;
    Field wider = field_that_holds(kinds & (kIntegerKinds | kFloatKind));
    field.type = wider.type;
    field.accepted = wider.accepted;
  }
}

ValueKinds kinds_at(const Evidence& place, std::string_view path) {
  ValueKinds kinds = place.element ? kinds_at(*place.element, path) : 0;
  for (size_t end = path.find('.');; end = path.find('.', end + 1)) {
    std::string_view name = path.substr(0, end);
    uint32_t number = place.names ? place.names->find(name) : kNone;
    const Evidence* below = number != kNone ? &place.members[number] : nullptr;
    if (below == nullptr && (name == kEveryElement || ascii::count_leading_digits(name) == name.size())) {
      below = place.element ? place.element.get() : &place;
    }
    if (end == std::string_view::npos) return below != nullptr ? kinds | below->scalars.kinds : kinds;
    if (below != nullptr && (below != &place || !place.element)) kinds |= kinds_at(*below, path.substr(end + 1));
  }
}

InferredTypes infer_types(const Survey& survey, const TypeContext& context, bool guesses) {
  return Inference(context, guesses).run(survey);
}

}  // namespace shiftwork
