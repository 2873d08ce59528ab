#include "engine/emit/member_table.h"

namespace shiftwork {

uint32_t MemberTable::find(std::string_view name) const {
  auto found = numbers_.find(name);
  return found == numbers_.end() ? kNone : found->second;
}

uint32_t MemberTable::add(std::string_view name) {
  constexpr size_t kSlotsPerName = 8;
  uint32_t number = size();
  numbers_.emplace(names_.emplace_back(name), number);
  places_.emplace_back();
  if (kSlotsPerName * size() > keys_.size()) {
    keys_.assign(std::bit_ceil(2 * kSlotsPerName * size()), {});
    shift_ = std::countl_zero(uint64_t{keys_.size() - 1});
    for (uint32_t earlier = 0; earlier < number; ++earlier) insert_key(earlier);
  }
  insert_key(number);
  return number;
}

void MemberTable::insert_key(uint32_t number) {
  const std::string& name = names_[number];
  auto may_start_escape = [](char byte) {
    bool is_plain = ascii::is_letter(byte) || ascii::is_digit(byte) || static_cast<int8_t>(byte) < 0;
    return !is_plain && std::string_view("_-. @#$:/").find(byte) == std::string_view::npos;
  };
  if (name.empty() || std::ranges::any_of(name, may_start_escape)) return;
  std::string padded = name + std::string(8, '\0');
  Key key = key_of({padded.data(), name.size()});
  key.number = number;
  size_t slot = slot_of(key);
  while (keys_[slot].number != kNone) slot = (slot + 1) & (keys_.size() - 1);
  keys_[slot] = key;
}

uint32_t MemberTable::find_fixed(const RecordType& type, const Node& node) {
  std::string_view name = MemberNamer::fixed_name(type, node);
  if (node.name >= type.names.size()) return find(name);
  if (node.name >= fixed_.size()) fixed_.resize(type.names.size());
  FixedName& known = fixed_[node.name];
  if (known.name != name || (known.number == kNone && known.table_size != size())) {
    known = {std::string(name), find(name), size()};
  }
  return known.number;
}

bool MemberTable::pick_known(const Record& record, uint32_t object, std::vector<PickedMember>& out) {
  std::span<const Node> nodes = record.shape->nodes;
  const RecordType& type = *record.shape->type;
  size_t first = out.size();
  ++round_;
  for (uint32_t i = object + 1, end = object + nodes[object].size; i < end; i += nodes[i].size) {
    const Node& node = nodes[i];
    bool is_key = node.kind == Node::Kind::kKey;
    uint32_t number =
        is_key ? find_as_typed(type.converters[node.index], record.slice(node.extent)) : find_fixed(type, node);
    i += is_key;
    if (number == kNone || !put(number, i, out)) {
      out.resize(first);
      return false;
    }
  }
  return true;
}

}  // namespace shiftwork
