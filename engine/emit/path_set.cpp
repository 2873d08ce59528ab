#include "engine/emit/path_set.h"

#include <algorithm>
#include <cstring>

#include "engine/value/clean_copy.h"
#include "engine/value/key_filter.h"

namespace shiftwork {
namespace {

constexpr size_t kNameSize = 2 * sizeof(ByteVector);

// Sixteen bytes of `text` from `first` on, with zeros past its end.
ByteVector bytes_of_name(std::string_view text, int8_t first) {
  constexpr ByteVector kPlaces = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  ByteVector bytes;
  std::memcpy(&bytes, text.data() + first, sizeof bytes);
  return bytes & (kPlaces + first < static_cast<int8_t>(std::min(text.size(), kNameSize)));
}

}  // namespace

void PathSet::add(std::string_view path) {
  uint32_t part = 0;
  for (std::string_view rest = path; !has_numbered_name(path);) {
    const size_t dot = rest.find('.');
    part = part_below(part, rest.substr(0, dot));
    if (part == 0 || dot == std::string_view::npos) break;
    rest.remove_prefix(dot + 1);
  }
  paths_.push_back({FieldPath(path), part});
  nodes_.push_back(kNone);
}

// 0 for a name that is too long to tell from a key that goes on, or may be an index.
uint32_t PathSet::part_below(uint32_t parent, std::string_view name) {
  if (name.size() >= kNameSize || ascii::count_leading_digits(name) == name.size()) return 0;
  Part part{.sibling = parts_[parent].first_child};
  std::memcpy(part.name.data(), name.data(), name.size());
  for (uint32_t known = part.sibling; known != 0; known = parts_[known].sibling) {
    if (parts_[known].name == part.name) return known;
  }
  parts_.push_back(part);
  return parts_[parent].first_child = static_cast<uint32_t>(parts_.size() - 1);
}

// Members come in any order, so keys are compared without a branch. False if one is not plain.
inline bool PathSet::find_children(const Record& record, const Part& parent) {
  Part* parts = parts_.data();
  for (uint32_t child = parent.first_child; child != 0; child = parts[child].sibling) parts[child].node = kNone;
  const Node* nodes = record.shape->nodes.data();
  const RecordType& type = *record.shape->type;
  if (parent.node == kNone || nodes[parent.node].kind != Node::Kind::kObject) return true;
  // Only then are the keys JSON's, in which the last counts and no byte is changed without an escape.
  if (!type.keeps_repeated_keys(parent.node)) return false;
  ByteVector escapes{}, dots{};
  for (uint32_t i = parent.node + 1, end = parent.node + nodes[parent.node].size; i < end; i += nodes[i].size) {
    const Node& key = nodes[i++];
    if (key.kind != Node::Kind::kKey) return false;
    const Converter& converter = type.converters[key.index];
    if (converter.conversion().type != Conversion::Type::kText) return false;
    const std::string_view text = converter.peel(record.slice(key.extent)).text;
    const ByteVector halves[] = {bytes_of_name(text, 0), bytes_of_name(text, sizeof(ByteVector))};
    const auto lead = static_cast<int8_t>(converter.escape_lead());
    escapes |= (halves[0] == lead) | (halves[1] == lead);
    dots |= (halves[0] == '.') | (halves[1] == '.');
    for (uint32_t child = parent.first_child; child != 0; child = parts[child].sibling) {
      const auto name = std::bit_cast<std::array<ByteVector, 2>>(parts[child].name);
      const bool is_it = first_marked((halves[0] != name[0]) | (halves[1] != name[1])) == sizeof(ByteVector);
      parts[child].node ^= (parts[child].node ^ i) & -static_cast<uint32_t>(is_it);
    }
  }
  used_text_ = true;
  saw_dot_ |= first_marked(dots) != sizeof(ByteVector);
  return first_marked(escapes) == sizeof(ByteVector);
}

std::span<const uint32_t> PathSet::find(const Record& record) {
  bool is_plain = record.shape->nodes[0].kind == Node::Kind::kObject;
  parts_[0].node = 0;
  saw_dot_ = false;
  for (size_t i = 0; i < parts_.size() && is_plain; ++i) {
    if (parts_[i].first_child != 0) is_plain = find_children(record, parts_[i]);
  }
  for (size_t i = 0; i < paths_.size(); ++i) {
    const uint32_t part = paths_[i].part, node = parts_[part].node;
    const bool is_settled = is_plain && part != 0 && (!saw_dot_ || node != kNone);
    nodes_[i] = is_settled ? node : finder_.find(record, paths_[i].text);
  }
  return nodes_;
}

}  // namespace shiftwork
