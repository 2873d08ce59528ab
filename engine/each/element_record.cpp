#include "engine/each/element_record.h"

#include <cstring>

#include "engine/each/markup_roles.h"

namespace shiftwork {
namespace {

constexpr size_t kMostSearchedKeys = 48, kNotCrowded = SIZE_MAX;

}  // namespace

void ElementRecord::clear() {
  bytes_.clear();
  positions_.assign(1, 0);
  entries_.clear();
  elements_.clear();
  groups_.clear();
  children_.clear();
  pieces_.clear();
  crowded_.clear();
}

inline uint32_t ElementRecord::store(std::string_view text, bool is_attribute) {
  constexpr size_t kShort = 32;
  char* out = bytes_.room(text.size() + 1 + kPadding);
  *out = '@';
  out += is_attribute;
  std::memcpy(out, text.data(), kShort);
  if (text.size() > kShort) std::memcpy(out, text.data(), text.size());
  bytes_.set_end(out + text.size());
  positions_.push_back(static_cast<uint32_t>(bytes_.size()));
  return static_cast<uint32_t>(positions_.size() - 2);
}

// The group whose key is the text last stored, which is forgotten if the group is not new.
inline uint32_t ElementRecord::group_of_latest() {
  Element& element = elements_.back();
  const auto key = static_cast<uint32_t>(positions_.size() - 2), fresh = static_cast<uint32_t>(groups_.size());
  const std::string_view name = stored(key);
  uint32_t found = fresh;
  if (fresh - element.first_group <= kMostSearchedKeys) {
    for (uint32_t group = fresh; group-- > element.first_group;) {
      std::string_view other = stored(groups_[group].key);
      if (other.size() != name.size() || other.back() != name.back() || other != name) continue;
      found = group;
      break;
    }
  } else {
    if (element.names == kNotCrowded) {
      element.names = crowded_.size();
      auto& names = crowded_.emplace_back();
      for (uint32_t group = element.first_group; group < fresh; ++group)
        names.emplace(stored(groups_[group].key), group);
    }
    found = crowded_[element.names].try_emplace(std::string(name), fresh).first->second;
  }
  if (found == fresh) {
    groups_.push_back({key, 0, 0, 0});
  } else {
    positions_.pop_back();
    bytes_.set_end(bytes_.data() + positions_.back());
  }
  return found;
}

inline uint32_t ElementRecord::add_child(uint32_t group) {
  auto entry = static_cast<uint32_t>(entries_.size());
  entries_.push_back({{Node::Kind::kNull, kNone, 0, {0, 0}, 1}, elements_.back().entry, 0});
  children_.push_back({entry, group});
  ++groups_[group].count;
  return entry;
}

void ElementRecord::open(std::string_view name) {
  uint32_t entry = 0;
  if (elements_.empty()) {
    entries_.push_back({{Node::Kind::kNull, kNone, 0, {0, 0}, 1}, 0, 0});
  } else {
    store(name);
    entry = add_child(group_of_latest());
  }
  elements_.push_back({entry, static_cast<uint32_t>(groups_.size()), static_cast<uint32_t>(children_.size()),
                       static_cast<uint32_t>(pieces_.size()), kNotCrowded});
}

bool ElementRecord::add_attribute(std::string_view name) {
  store(name, true);
  uint32_t group = group_of_latest();
  add_child(group);
  return groups_[group].count == 1;
}

void ElementRecord::add_value(std::string_view text) {
  uint32_t position = store(text);
  if (entries_.size() - 1 != elements_.back().entry)
    entries_.back().node = {Node::Kind::kLeaf, kNone, 0, {position, position + 1}, 1};
}

void ElementRecord::add_text(std::string_view text) {
  while (!has_text() && !text.empty() && is_xml_space(text.front())) text.remove_prefix(1);
  if (!text.empty()) pieces_.push_back(store(text));
}

// The first piece starts with no white space, so something remains.
Extent ElementRecord::joined_text(const Element& element) {
  uint32_t position = pieces_[element.first_piece];
  if (pieces_.size() > element.first_piece + 1 || position + 2 != positions_.size()) {
    position = static_cast<uint32_t>(positions_.size() - 1);
    for (size_t piece = element.first_piece; piece < pieces_.size(); ++piece) {
      bytes_.room(stored(pieces_[piece]).size() + kPadding);
      bytes_.append(stored(pieces_[piece]));
    }
    positions_.push_back(0);
  }
  while (is_xml_space(bytes_.end()[-1])) bytes_.set_end(bytes_.end() - 1);
  positions_.back() = static_cast<uint32_t>(bytes_.size());
  pieces_.resize(element.first_piece);
  return {position, position + 1};
}

void ElementRecord::close() {
  static constexpr char kTextKey[kPadding + 8] = "#text";
  const Element element = elements_.back();
  bool is_object = elements_.size() == 1 || groups_.size() > element.first_group;
  if (has_text()) {
    Node text{Node::Kind::kLeaf, kNone, 0, joined_text(element), 1};
    uint32_t entry = element.entry;
    if (is_object) {
      groups_.push_back({store(kTextKey), 0, 0, 0});
      entry = add_child(static_cast<uint32_t>(groups_.size() - 1));
    }
    entries_[entry].node = text;
  }
  if (is_object) place_children(element);
  elements_.pop_back();
}

void ElementRecord::place_children(const Element& element) {
  std::span<const Child> children = std::span(children_).subspan(element.first_child);
  for (const Child& child : children) groups_[child.group].size += entries_[child.entry].node.size;
  uint32_t size = 1;
  for (Group& group : std::span(groups_).subspan(element.first_group)) {
    entries_.push_back({{Node::Kind::kKey, kNone, 0, {group.key, group.key + 1}, 1}, element.entry, size++});
    if (group.count > 1)
      entries_.push_back({{Node::Kind::kArray, kNone, 0, {0, 0}, group.size + 1}, element.entry, size++});
    group.next_place = size;
    size += group.size;
  }
  for (const Child& child : children) {
    Entry& entry = entries_[child.entry];
    entry.distance = groups_[child.group].next_place;
    groups_[child.group].next_place += entry.node.size;
  }
  entries_[element.entry].node = {Node::Kind::kObject, kNone, 0, {0, 0}, size};
  children_.resize(element.first_child);
  groups_.resize(element.first_group);
}

std::span<const Node> ElementRecord::nodes() {
  if (placed_.size() < entries_.size()) placed_.resize(entries_.size());
  for (Entry& entry : entries_) placed_[entry.distance += entries_[entry.parent].distance] = entry.node;
  return {placed_.data(), entries_.size()};
}

}  // namespace shiftwork
