// Numbers the names of an object's members, and finds those members in records. Every walk over records that goes by
// names uses it: rows, column batches, the survey of types and --types.
#pragma once

#include <bit>
#include <cstring>
#include <deque>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/emit/members.h"

namespace shiftwork {

struct PickedMember {
  uint32_t number, node;
};

// One per worker.
class MemberTable {
 public:
  uint32_t size() const { return static_cast<uint32_t>(names_.size()); }
  const std::string& name(uint32_t number) const { return names_[number]; }
  // kNone if it has none.
  uint32_t find(std::string_view name) const;
  uint32_t add(std::string_view name);

  // Appends the object's members, each name once: in JSON its last use counts. For a name that the table lacks,
  // other(name, node) gives a number that it has added, or kNone.
  template <class Other>
  void pick(const Record& record, uint32_t object, MemberNamer& namer, std::vector<PickedMember>& out, Other other) {
    std::span<const Node> nodes = record.shape->nodes;
    const RecordType& type = *record.shape->type;
    auto take = [&](uint32_t number, std::string_view name, uint32_t node) {
      if (number == kNone) number = other(name, node);
      if (number != kNone && !put(number, node, out)) out[places_[number].index].node = node;
    };
    if (!type.keeps_repeated_keys(object) && object_has_keys(nodes, object)) {
      if (pick_known(record, object, out)) return;
      ++round_;
      return namer.for_each(record, object,
                            [&](std::string_view name, uint32_t node) { take(find(name), name, node); });
    }
    ++round_;
    for (uint32_t i = object + 1, end = object + nodes[object].size; i < end; i += nodes[i].size) {
      if (nodes[i].kind != Node::Kind::kKey) {
        take(find_fixed(type, nodes[i]), MemberNamer::fixed_name(type, nodes[i]), i);
        continue;
      }
      const Converter& converter = type.converters[nodes[i].index];
      std::string_view key = record.slice(nodes[i++].extent);
      uint32_t number = find_as_typed(converter, key);
      if (number == kNone) number = find(key = namer.key_text(converter, key));
      take(number, key, i);
    }
  }

 private:
  // A name's size and its first and last eight bytes, which are all of it up to sixteen.
  struct Key {
    uint64_t first = 0, last = 0;
    uint32_t size = 0, number = kNone;
  };
  struct Place {
    uint64_t round = 0;
    size_t index = 0;  // in the list being picked
  };
  struct FixedName {
    std::string name;
    uint32_t number = kNone, table_size = kNone;
  };

  // Reads eight bytes.
  static Key key_of(std::string_view name) {
    Key key{.size = static_cast<uint32_t>(name.size())};
    size_t head = std::min<size_t>(name.size(), 8);
    std::memcpy(&key.first, name.data(), 8);
    std::memcpy(&key.last, name.data() + name.size() - head, 8);
    key.first <<= (64 - 8 * head) & 63;
    key.last <<= (64 - 8 * head) & 63;
    return key;
  }
  size_t slot_of(const Key& key) const {
    return (key.first + std::rotl(key.last, 29) + key.size) * 0x9E3779B97F4A7C15 >> shift_;
  }

  // kNone also where the key needs more than peeling.
  uint32_t find_as_typed(const Converter& converter, std::string_view matched) const {
    std::string_view name = converter.peel(matched).text;
    if (converter.conversion().type != Conversion::Type::kText || name.empty()) return kNone;
    Key key = key_of(name);
    for (size_t slot = slot_of(key);; slot = (slot + 1) & (keys_.size() - 1)) {
      const Key& known = keys_[slot];
      if (((known.first ^ key.first) | (known.last ^ key.last) | (known.size ^ key.size)) == 0 &&
          (key.size <= 16 || names_[known.number] == name)) [[likely]] {
        return known.number;
      }
      if (known.number == kNone) return kNone;
    }
  }

  // False if the object already has the member.
  bool put(uint32_t number, uint32_t node, std::vector<PickedMember>& out) {
    if (places_[number].round == round_) [[unlikely]]
      return false;
    places_[number] = {round_, out.size()};
    out.push_back({number, node});
    return true;
  }

  uint32_t find_fixed(const RecordType& type, const Node& node);
  // False, with nothing appended, if a name is unknown or repeated, for then any may have to be numbered.
  bool pick_known(const Record& record, uint32_t object, std::vector<PickedMember>& out);
  void insert_key(uint32_t number);

  std::deque<std::string> names_;
  std::unordered_map<std::string_view, uint32_t> numbers_;
  std::vector<Key> keys_ = std::vector<Key>(2);  // of the names that no escape can be mistaken for

  int shift_ = 63;
  std::vector<FixedName> fixed_;  // by Node::name
  std::vector<Place> places_;
  uint64_t round_ = 0;
};

}  // namespace shiftwork
