// Each block gathers evidence of its own, and commits merge it in input order, which fixes the order of the fields.
#include "engine/types/survey.h"

#include <fmt/format.h>

#include "engine/emit/row_reader.h"
#include "engine/types/long_fraction.h"
#include "engine/types/plain_calendar.h"
#include "engine/value/spelling.h"
#include "shiftwork/error.h"

namespace shiftwork {
namespace {

// At some 300 bytes each.
constexpr size_t kMostPlaces = 250'000;

MemberTable& names_of(Evidence& place) {
  if (!place.names) place.names = std::make_unique<MemberTable>();
  return *place.names;
}

uint32_t add_member(Evidence& place, std::string_view name) {
  place.members.emplace_back();
  return names_of(place).add(name);
}

size_t places_below(const Evidence& place) {
  size_t count = place.element ? 1 + places_below(*place.element) : 0;
  for (const Evidence& member : place.members) count += 1 + places_below(member);
  return count;
}

void give_up_members(Evidence& place) {
  place.has_data_keys = true;
  place.members.clear();
  place.names.reset();
}

// No kinds unless the text is one of the usual spellings.
[[gnu::always_inline]] inline Spelling usual_spelling(std::string_view text, plain::Calendar& calendar) {
  int64_t integer = 0;
  plain::Decimal decimal{};
  if (text.size() >= 10 && text[4] == '-') {
    bool is_utc = text.back() == 'Z';
    if (int32_t days = 0; text.size() == 10 && calendar.read_days(text.data(), days)) return {kDateKind};
    if (calendar.read_microseconds(text, is_utc, integer)) return {is_utc ? kUtcTimeKind : kLocalTimeKind};
    ValueKinds kinds = time_kinds(plain::read_iso_time(text));
    return {kinds == kTextKind ? 0 : kinds};
  }
  if (plain::read_integer(text, integer)) return {integer_kind(integer), text.size() - (integer <= 0)};
  if (!plain::read_fraction(text, decimal)) {
    if (text.empty()) return {kNullWordKind};
    if (plain::read_truth(text).has_value()) return {kBoolKind};
    std::optional<plain::LongFraction> fraction = plain::read_long_fraction(text);
    return fraction ? Spelling{kFloatKind | kPointKind, fraction->whole_digits, fraction->scale} : Spelling{};
  }
  size_t whole_digits = text.size() - decimal.negative - 1 - decimal.scale - (text[decimal.negative] == '0');
  return {kFloatKind | kPointKind, whole_digits, decimal.scale};
}

struct EvidenceBlock final : EncodedBlock {
  void clear() override { record = {}; }

  Evidence record;
};

class Surveyor final : public RecordEncoder {
 public:
  explicit Surveyor(const SurveyOptions& options) : options_(options), rows_(!options.paths.empty()) {}

  void encode(std::span<const Record> records, EncodedBlock& block) override {
    Evidence& root = static_cast<EvidenceBlock&>(block).record;
    if (!root.names) {
      rows_.forget_plans();
      for (const std::string& path : options_.paths) add_member(root, path);
    }
    MemberTable& names = names_of(root);
    root.objects += records.size();
    while (!records.empty()) {
      auto cells =
          rows_.read(records[0], names, [&](std::string_view name, uint32_t) { return add_member(root, name); });
      size_t alike = 1;
      while (rows_.holds_for_shape() && alike < records.size() && records[alike].shape == records[0].shape) ++alike;
      for (PickedMember cell : cells) note_column(root.members[cell.number], records.first(alike), cell.node);
      records = records.subspan(alike);
    }
  }

 private:
  // The records share a shape.
  void note_column(Evidence& place, std::span<const Record> records, uint32_t node) {
    for (size_t i = 0; i < records.size() && !is_settled(place); ++i) {
      if (records.size() > 1 && stops_at_text_) i += note_usual(place.scalars, records.subspan(i), node);
      if (i < records.size()) note(place, records[i], node, 1);
    }
  }

  // How many records in a row have a usual spelling there.
  [[gnu::noinline]] size_t note_usual(Tally& tally, std::span<const Record> records, uint32_t index) {
    const Node node = records[0].shape->nodes[index];
    if (node.kind != Node::Kind::kLeaf) return 0;
    const Converter& converter = records[0].shape->type->converters[node.index];
    if (converter.conversion().type != Conversion::Type::kText) return 0;
    Spelling all;
    size_t count = 0;
    for (; count < records.size(); ++count) {
      std::string_view text = records[count].slice(node.extent);
      if (converter.peel_quickly(text) != Converter::Quick::kText) {
        Converter::Peeled peeled = converter.peel(records[count].slice(node.extent));
        if (peeled.null) continue;
        text = peeled.text;
      }
      Spelling one = usual_spelling(text, calendar_);
      if (one.kinds == 0) break;
      all = {all.kinds | one.kinds, std::max(all.whole_digits, one.whole_digits), std::max(all.scale, one.scale)};
    }
    tally.add(all);
    return count;
  }

  bool is_settled(const Evidence& place) const { return (place.scalars.kinds & kTextKind) != 0 && stops_at_text_; }

  [[gnu::always_inline]] void note(Evidence& place, const Record& record, uint32_t index, size_t depth) {
    const Node& node = record.shape->nodes[index];
    if (is_settled(place)) return;
    if (node.kind == Node::Kind::kObject || node.kind == Node::Kind::kArray)
      return note_nested(place, record, index, depth);
    if (node.kind == Node::Kind::kLeaf && !options_.describes) {
      const Converter& converter = record.shape->type->converters[node.index];
      Converter::Peeled peeled = converter.peel(record.slice(node.extent));
      Conversion::Type type = converter.conversion().type;
      if (peeled.null) return;
      if (type == Conversion::Type::kText && (!options_.infers || (place.scalars.kinds & kTextKind) != 0)) {
        return place.scalars.add({kTextKind});
      }
      if (type == Conversion::Type::kBool) return place.scalars.add({kBoolKind});
      if (type == Conversion::Type::kText || type == Conversion::Type::kNumber) {
        Spelling usual = usual_spelling(peeled.text, calendar_);
        if (!options_.infers) usual.kinds &= ~kPointKind;
        if (usual.kinds != 0) return place.scalars.add(usual);
      }
    }
    note_unusual(place.scalars, given_value(record, node, scratch_));
  }

  void note_unusual(Tally& tally, const GivenValue& given) {
    if (given.value.type == Scalar::Type::kNull) return;
    Spelling spelling = options_.infers ? spelling_of(given) : Spelling{kind_as_is(given.value)};
    tally.add(spelling);
    if (!options_.describes) return;
    ++tally.values;
    if (spelling.kinds == kNullWordKind) {
      ++tally.null_words;
      tally.empty_texts += given.value.text.empty();
    } else if (tally.example.empty()) {
      ByteBuffer spelled;
      write_bare_scalar(spelled, given.value);
      tally.example = spelled.view();
    }
  }

  void note_nested(Evidence& place, const Record& record, uint32_t index, size_t depth) {
    std::span<const Node> nodes = record.shape->nodes;
    bool is_array = nodes[index].kind == Node::Kind::kArray;
    place.nested |= nested_kind(nodes[index]);
    ++(is_array ? place.arrays : place.objects);
    if (!options_.infers) return;
    if (depth >= kDeepestField) return give_up_members(place);
    if (is_array) {
      if (!options_.is_xml && !place.element) place.element = std::make_unique<Evidence>();
      for (uint32_t i = index + 1; i < index + nodes[index].size; i += nodes[i].size, ++place.elements) {
        // In XML the depth must not depend on whether an element repeats.
        bool stays = options_.is_xml && nodes[i].kind != Node::Kind::kArray;
        note(options_.is_xml ? place : *place.element, record, i, stays ? depth : depth + 1);
      }
      return;
    }
    if (place.has_data_keys) return;
    size_t first = picked_.size();
    names_of(place).pick(record, index, namer_, picked_, [&](std::string_view name, uint32_t) {
      return place.members.size() < kFewestDataKeys ? add_member(place, name) : kNone;
    });
    if (place.members.size() >= kFewestDataKeys) give_up_members(place);
    // In XML each level may become a list too.
    size_t below = depth + 1 + options_.is_xml;
    for (size_t i = first, end = picked_.size(); i < end && !place.has_data_keys; ++i) {
      note(place.members[picked_[i].number], record, picked_[i].node, below);
    }
    picked_.resize(first);
  }

  const SurveyOptions& options_;
  // Once a field has plain text, no other value can change its type.
  bool stops_at_text_ = options_.infers && !options_.describes && !options_.is_xml;
  RowReader rows_;
  MemberNamer namer_;
  plain::Calendar calendar_;
  std::vector<PickedMember> picked_;
  std::string scratch_;
};

}  // namespace

void Tally::merge(const Tally& more) {
  add(more);
  values += more.values;
  null_words += more.null_words;
  empty_texts += more.empty_texts;
  if (example.empty()) example = more.example;
}

Survey::Survey(SurveyOptions options) : options_(std::move(options)) {
  check_paths(options_.paths);
  names_of(record_);
  for (const std::string& path : options_.paths) add_member(record_, path);
}

RecordNeeds Survey::needs(const RecordType& type) const {
  auto names = options_.has_several_formats ? std::nullopt : fixed_field_names(type);
  std::lock_guard lock(mutex_);
  declared_.keys_vary |= !names;
  if (names) {
    std::vector<ValueKinds> kinds = declared_kinds(type);
    for (size_t i = 0; i < kinds.size(); ++i) declared_.kinds[type.names[i]] |= kinds[i];
    for (const std::string& name : options_.rewritten) declared_.kinds.erase(name);
    // Inputs are opened in any order, and the choice must not depend on it.
    declared_.fixed_names = std::max(declared_.fixed_names, *names);
  }
  return {.nodes = true, .only_paths = options_.paths};
}

std::unique_ptr<RecordEncoder> Survey::make_encoder() { return std::make_unique<Surveyor>(options_); }
std::unique_ptr<EncodedBlock> Survey::make_block() { return std::make_unique<EvidenceBlock>(); }

void Survey::commit(EncodedBlock& block) {
  std::lock_guard lock(mutex_);
  bool is_bounded = declared_.keys_vary && options_.paths.empty();
  merge(record_, static_cast<EvidenceBlock&>(block).record, is_bounded ? kMostKeyColumns : SIZE_MAX, false);
  if (!is_bounded || places_ <= kMostPlaces) return;
  auto widest = std::ranges::max_element(record_.members, {}, places_below) - record_.members.begin();
  throw Error(Error::Kind::kLimit,
              fmt::format("the records have over {} distinct paths, too many to infer types for; most lie in '{}', "
                          "which --select can leave out",
                          kMostPlaces, record_.names->name(widest)));
}

void Survey::merge(Evidence& into, const Evidence& more, size_t most_members, bool is_inner) {
  into.scalars.merge(more.scalars);
  into.nested |= more.nested;
  into.objects += more.objects;
  into.arrays += more.arrays;
  into.elements += more.elements;
  into.has_data_keys |= more.has_data_keys;
  if (more.element) {
    if (!into.element) {
      into.element = std::make_unique<Evidence>();
      ++places_;
    }
    merge(*into.element, *more.element, kFewestDataKeys - 1, true);
  }
  for (uint32_t i = 0; i < more.members.size() && !(is_inner && into.has_data_keys); ++i) {
    uint32_t number = names_of(into).find(more.names->name(i));
    if (number == kNone && into.members.size() < most_members) {
      number = add_member(into, more.names->name(i));
      ++places_;
    }
    into.has_data_keys |= number == kNone;
    if (number != kNone) merge(into.members[number], more.members[i], kFewestDataKeys - 1, true);
  }
  if (!is_inner || !into.has_data_keys) return;
  for (const Evidence& member : into.members) places_ -= 1 + places_below(member);
  give_up_members(into);
}

}  // namespace shiftwork
