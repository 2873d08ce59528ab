#include "engine/brackets/code_reader.h"

#include <algorithm>
#include <new>

#include "engine/scan/byte_vector.h"

namespace shiftwork {
namespace {

constexpr uint32_t kPathBits = 31, kEscapeBit = 1U << kPathBits;

// A bit for each of the record's codes from `first` on that has any of `bits`.
uint64_t codes_with(const CodedRecord& record, uint32_t first, uint8_t bits) {
  uint64_t lacking = flag_bits_of_64(record.codes + first, [&](ByteVector codes) { return (codes & bits) == 0; });
  return ~lacking & UINT64_MAX >> (64 - std::min(record.count - first, 64U));
}

// Each bit becomes the parity of those up to it.
uint64_t running_parity(uint64_t bits) {
  for (int shift = 1; shift < 64; shift *= 2) bits ^= bits << shift;
  return bits;
}

}  // namespace

bool CodeReader::can_serve(const RecordType& type, const RecordNeeds& needs) {
  const TableSet& tables = *type.tables;
  if (needs.derivation || type.evaluates || !type.column_converters.empty()) return false;
  return !needs.nodes || (tables.brackets->finds_values() && tables.values.locals.empty());
}

CodeReader::CodeReader(const RecordType& type, const RecordNeeds& needs, const MarkTable& table, ShapeBuilder& shapes)
    : type_(type), needs_(needs), shapes_(shapes), empty_shape_{.type = &type} {
  effects_[MarkCode::kOpen].adds = effects_[MarkCode::kOpen].nesting = 1;
  for (uint8_t close : {MarkCode::kCloseObject, MarkCode::kEndObject}) {
    effects_[close].nesting = effects_[close + 1].nesting = -1;
    effects_[close + 1].closes_as = Node::Kind::kArray;
  }
  Effect* effect = &effects_[MarkCode::kFirstLeaf];
  for (auto [conversion, is_key] : table.leaves()) {
    *effect++ = {.node = {is_key ? Node::Kind::kKey : Node::Kind::kLeaf, kNone, conversion, {0, 0}, 1}, .adds = 1};
  }
  if (KeyFilter(needs.only_paths).drops_any()) learn_paths(needs.only_paths);
}

// Leaves `selects_` unset unless a key's name starts at a fixed place, or after a quote there.
void CodeReader::learn_paths(std::span<const std::string> paths) {
  auto is_key = [](const Effect& effect) { return effect.node.kind == Node::Kind::kKey; };
  if (std::ranges::count_if(effects_, is_key) != 1) return;
  const Converter& converter = type_.converters[std::ranges::find_if(effects_, is_key)->node.index];
  const Conversion& conversion = converter.conversion();
  key_trim_ = conversion.trim_front;
  key_quote_ = static_cast<char>(conversion.quote);
  selects_ = conversion.type == Conversion::Type::kText && conversion.strip_front.empty() && key_trim_ < kPadding / 2 &&
             conversion.escapes != Conversion::Escapes::kXml &&
             std::ranges::none_of(paths, [&](const std::string& path) { return path.starts_with(key_quote_); });
  for (size_t i = 0; i < paths.size(); ++i) {
    // A key that leads on along a path is at least its first part.
    std::string_view part = std::string_view(paths[i]).substr(0, paths[i].find('.'));
    for (size_t place = 0; place < kKeyBytes; ++place) {
      for (size_t byte = 0; byte < 256; ++byte) {
        if (place >= part.size() || static_cast<uint8_t>(part[place]) == byte)
          paths_by_byte_[place][byte] |= 1U << i % kPathBits;
      }
    }
  }
  for (auto& by_byte : paths_by_byte_) by_byte[static_cast<uint8_t>(converter.escape_lead())] |= kEscapeBit;
}

inline bool CodeReader::may_be_selected(const char* key) const {
  const char* name = key + key_trim_;
  name += *name == key_quote_;
  uint32_t all = UINT32_MAX, any = 0;
  for (size_t place = 0; place < kKeyBytes; ++place) {
    uint32_t paths = paths_by_byte_[place][static_cast<uint8_t>(name[place])];
    all &= paths;
    any |= paths;
  }
  return (all | (any & kEscapeBit)) != 0;
}

// Of 64 marks, those in members that may be selected. `keeps` tells of the member in which they start, and then end.
inline uint64_t CodeReader::selected_stretches(const CodedRecord& record, uint32_t first, uint64_t keys,
                                               bool& keeps) const {
  uint64_t changes = keeps;
  for (; keys != 0; keys &= keys - 1) {
    const uint32_t bit = std::countr_zero(keys);
    const bool is_kept = may_be_selected(record.text + record.positions[first + bit]);
    changes ^= uint64_t{is_kept != keeps} << bit;
    keeps = is_kept;
  }
  return running_parity(changes);
}

// Returns no less than the number of nodes.
inline size_t CodeReader::choose_marks(const CodedRecord& record) {
  if (chosen_.size() <= record.count / 64) chosen_.resize(record.count / 64 + 1);
  size_t count = 0;
  bool keeps = true;
  for (uint32_t first = 0; first < record.count; first += 64) {
    uint64_t chosen = codes_with(record, first, MarkCode::kAction);
    if (selects_) {
      uint64_t ends = flag_bits_of_64(
          record.codes + first, [](ByteVector codes) { return (codes & MarkCode::kAction) >= MarkCode::kEndObject; });
      chosen &= ends | selected_stretches(record, first, codes_with(record, first, MarkCode::kOwnKey), keeps);
    }
    chosen_[first / 64] = chosen;
    count += std::popcount(chosen);
  }
  return count;
}

// Every step writes a node, which only some keep. The last of the room stands for the parent of the record.
inline std::span<const Node> CodeReader::make_nodes(const CodedRecord& record, Arena& arena) {
  const auto room = static_cast<uint32_t>(choose_marks(record));
  Node* nodes = arena.make<Node>(room + 1);
  const Effect* effects = effects_.data();
  const uint8_t* codes = record.codes;
  uint32_t *open = open_.data(), count = 0;
  *open = room;
  for (uint32_t first = 0, end = record.count; first < end; first += 64) {
    for (uint64_t chosen = chosen_[first / 64]; chosen != 0; chosen &= chosen - 1) {
      const uint32_t mark = first + std::countr_zero(chosen), parent = *open;
      const Effect& effect = effects[codes[mark] & MarkCode::kAction];
      std::memcpy(&nodes[count], &effect.node, 16);
      nodes[count].extent = {mark, mark + 1};
      nodes[count].size = 1;
      open[1] = count;
      count += effect.adds;
      open += effect.nesting;
      nodes[parent].kind = effect.closes_as;
      nodes[parent].size = count - parent;
    }
  }
  return {nodes, count};
}

// False if a code is kOther.
bool CodeReader::find_checks(const CodedRecord& record) {
  const TableSet& tables = *type_.tables;
  for (uint32_t first = 0; first < record.count; first += 64) {
    for (uint64_t unusual = codes_with(record, first, MarkCode::kUnusual); unusual != 0; unusual &= unusual - 1) {
      const uint32_t mark = first + std::countr_zero(unusual);
      if ((record.codes[mark] & MarkCode::kAction) >= MarkCode::kOther) return false;
      for (const ValueSchema::TokenValue& value :
           tables.values.tokens[tables.scan->marks[record.marks[mark]].pattern]) {
        if (value.checked())
          checks_.push_back({&type_.converters[value.conversion], {mark, mark + 1}, value.safe_length});
      }
    }
  }
  return true;
}

std::span<const Extent> CodeReader::make_runs(const CodedRecord& record, Arena& arena) {
  runs_.clear();
  uint32_t begin = 0;
  for (uint32_t first = 0; first < record.count && (record.flags & MarkCode::kSkipped) != 0; first += 64) {
    for (uint64_t skipped = codes_with(record, first, MarkCode::kSkipped); skipped != 0; skipped &= skipped - 1) {
      const uint32_t mark = first + std::countr_zero(skipped);
      if (mark != begin) runs_.push_back({begin, mark});
      begin = mark + 1;
    }
  }
  if (begin != record.count) runs_.push_back({begin, record.count});
  return arena.copy<Extent>(runs_);
}

const Shape* CodeReader::read(const CodedRecord& record, Arena& arena) {
  checks_.clear();
  if ((record.flags & MarkCode::kUnusual) != 0 && !find_checks(record)) return nullptr;
  if (!needs_.any() && checks_.empty()) return &empty_shape_;
  std::span<const Node> nodes;
  if (needs_.nodes && (nodes = make_nodes(record, arena)).empty()) return nullptr;
  Shape* shape = type_.computed_count != 0 ? shapes_.adopt({}, nodes, arena)
                                           : new (arena.make<Shape>()) Shape{.type = &type_, .nodes = nodes};
  if (!checks_.empty()) shape->checks = arena.copy<Check>(checks_);
  if (needs_.runs) shape->runs = make_runs(record, arena);
  return shape;
}

}  // namespace shiftwork
