#include "engine/emit/members.h"

#include <xxhash.h>

#include "engine/value/spelling.h"

namespace shiftwork {

bool object_has_keys(std::span<const Node> nodes, uint32_t object) {
  for (uint32_t i = object + 1; i < object + nodes[object].size; i += nodes[i].size) {
    if (nodes[i].kind == Node::Kind::kKey) return true;
  }
  return false;
}

std::string_view UniqueNames::claim(uint32_t object, std::string_view name) {
  while (Slot* taken = insert(object, name)) {
    std::string_view numbered = keep(std::string(name) + "_" + std::to_string(++taken->repeats + 1));
    if (!insert(object, numbered)) return numbered;
  }
  return name;
}

void UniqueNames::claim_fixed(const Shape& shape, uint32_t object) {
  for (uint32_t i = object + 1; i < object + shape.nodes[object].size; i = next_member(shape.nodes, i)) {
    if (shape.nodes[i].kind != Node::Kind::kKey) insert(object, MemberNamer::fixed_name(*shape.type, shape.nodes[i]));
  }
}

inline UniqueNames::Slot& UniqueNames::find(uint32_t object, std::string_view name, uint64_t hash) {
  for (size_t i = hash;; ++i) {
    Slot& slot = slots_[i & (slots_.size() - 1)];
    if (slot.round != round_ || (slot.hash == hash && slot.object == object && slot.name == name)) return slot;
  }
}

UniqueNames::Slot* UniqueNames::insert(uint32_t object, std::string_view name) {
  if (2 * count_ >= slots_.size()) grow();
  uint64_t hash = XXH3_64bits_withSeed(name.data(), name.size(), object);
  Slot& slot = find(object, name, hash);
  if (slot.round == round_) return &slot;
  slot = {round_, hash, name, object, 0};
  ++count_;
  return nullptr;
}

void UniqueNames::grow() {
  for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
    if (slot.round == round_) find(slot.object, slot.name, slot.hash) = slot;
  }
}

std::string_view MemberNamer::key_text(const Converter& converter, std::string_view matched) {
  Converter::Peeled peeled = converter.peel(matched);
  if (converter.conversion().type == Conversion::Type::kText || peeled.null)
    return converter.unescaped(peeled, scratch_);
  Scalar value = converter.convert(matched, scratch_);
  if (value.type == Scalar::Type::kNull) return peeled.text;
  spelled_.clear();
  write_bare_scalar(spelled_, value);
  return spelled_.view();
}

std::string_view MemberNamer::unique_key(const Converter& converter, std::string_view matched, uint32_t object) {
  std::string_view name = key_text(converter, matched);
  bool in_scratch = name.data() == scratch_.data() || name.data() == spelled_.data();
  return unique_.claim(object, in_scratch ? unique_.keep(name) : name);
}

}  // namespace shiftwork
