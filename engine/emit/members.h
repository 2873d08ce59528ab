// The names of an object's members, which may come from the input.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/byte_buffer.h"
#include "engine/value/record.h"

namespace shiftwork {

// A member is a value, or a key and a value. Returns where the next one starts.
inline uint32_t next_member(std::span<const Node> nodes, uint32_t member) {
  uint32_t value = member + (nodes[member].kind == Node::Kind::kKey);
  return value + nodes[value].size;
}

bool object_has_keys(std::span<const Node> nodes, uint32_t object);

// Gives a name that an object already has the first free one of name_2, name_3 and so on.
class UniqueNames {
 public:
  // Forgets every name, in constant time.
  void reset() {
    ++round_;
    count_ = 0;
    if (!kept_.empty()) kept_.clear();
  }
  // `name` stays valid until reset(), and so does the result.
  std::string_view claim(uint32_t object, std::string_view name);
  bool claim_if_free(uint32_t object, std::string_view name) { return insert(object, name) == nullptr; }
  // A copy that stays valid until reset().
  std::string_view keep(std::string_view name) { return kept_.emplace_back(name); }
  // Claims the names that the grammar gives, which never change.
  void claim_fixed(const Shape& shape, uint32_t object);

 private:
  struct Slot {
    uint64_t round = 0, hash = 0;
    std::string_view name;
    uint32_t object = 0, repeats = 0;
  };

  Slot& find(uint32_t object, std::string_view name, uint64_t hash);
  // Null if the name was free, and is now taken.
  Slot* insert(uint32_t object, std::string_view name);
  void grow();

  std::vector<Slot> slots_ = std::vector<Slot>(256);
  size_t count_ = 0;
  uint64_t round_ = 1;  // slots of earlier rounds are free
  std::deque<std::string> kept_;
};

class MemberNamer {
 public:
  void reset() { unique_.reset(); }
  void claim_fixed(const Shape& shape, uint32_t object) { unique_.claim_fixed(shape, object); }
  bool claim_if_free(uint32_t object, std::string_view name) { return unique_.claim_if_free(object, name); }
  // What a key says. Valid until the next call.
  std::string_view key_text(const Converter& converter, std::string_view matched);
  // The same, with a suffix if it repeats a name in `object`.
  std::string_view unique_key(const Converter& converter, std::string_view matched, uint32_t object);

  // Calls visit(name, value node) for each member. A name is valid during its call.
  template <class Visit>
  void for_each(const Record& record, uint32_t object, Visit visit) {
    std::span<const Node> nodes = record.shape->nodes;
    const RecordType& type = *record.shape->type;
    bool keep_repeats = type.keeps_repeated_keys(object);
    reset();
    if (!keep_repeats) claim_fixed(*record.shape, object);
    for (uint32_t i = object + 1; i < object + nodes[object].size; i = next_member(nodes, i)) {
      if (nodes[i].kind != Node::Kind::kKey) {
        visit(fixed_name(type, nodes[i]), i);
        continue;
      }
      const Converter& converter = type.converters[nodes[i].index];
      std::string_view matched = record.slice(nodes[i].extent);
      visit(keep_repeats ? key_text(converter, matched) : unique_key(converter, matched, object), i + 1);
    }
  }

  static std::string_view fixed_name(const RecordType& type, const Node& node) {
    return node.name < type.names.size() ? std::string_view(type.names[node.name]) : std::string_view();
  }

 private:
  UniqueNames unique_;
  std::string scratch_;
  ByteBuffer spelled_;
};

}  // namespace shiftwork
