#include "engine/parquet/leaf.h"

#include "engine/value/spelling.h"

namespace shiftwork::parquet {
namespace {

void list_leaves(const Field& parent, const Leaf& above, std::vector<Leaf>& leaves) {
  for (uint32_t i = 0; i < parent.children.size(); ++i) {
    const Field& field = parent.children[i];
    Leaf leaf = above;
    leaf.fields.push_back(&field);
    leaf.children.push_back(i);
    ++leaf.max_definition;
    if (parent.type == Field::Type::kList) {
      leaf.path.insert(leaf.path.end(), {"list", "element"});
      ++leaf.max_definition;
      ++leaf.max_repetition;
    } else {
      leaf.path.push_back(stored_name(field));
    }
    if (field.is_nested()) {
      list_leaves(field, leaf, leaves);
    } else {
      leaves.push_back(std::move(leaf));
    }
  }
}

}  // namespace

PhysicalType physical_type(const Field& field) {
  switch (field.type) {
    case Field::Type::kBool: return kBoolean;
    case Field::Type::kDate: return kInt32;
    case Field::Type::kFloat: return kDouble;
    case Field::Type::kDecimal: return field.precision <= 9 ? kInt32 : field.precision <= 18 ? kInt64 : kFixedBytes;
    default: return field.is_text() ? kByteArray : kInt64;
  }
}

std::string stored_name(const Field& field) {
  ByteBuffer name;
  write_utf8(name, field.name);
  return std::string(name.view());
}

std::vector<Leaf> leaves_of(const Field& table) {
  std::vector<Leaf> leaves;
  list_leaves(table, {}, leaves);
  return leaves;
}

// Going down the path, the entries whose definition has reached `live` stand for the rows of the array there, in order.
// The others stand for a list above that is null or empty.
void LevelFinder::find(const Leaf& leaf, std::span<const RowRange> rows) {
  definitions.clear();
  repetitions.clear();
  ranges.clear();
  for (const RowRange& taken : rows) {
    size_t first = definitions.size();
    definitions.resize(first + taken.end - taken.begin);
    if (leaf.max_repetition > 0) repetitions.resize(definitions.size());
    LeafRange range{taken.batch.get(), taken.begin, taken.end};
    uint8_t live = 0, reached = 0, depth = 0;
    for (size_t step = 0; step < leaf.fields.size(); ++step) {
      range.array = &range.array->children[leaf.children[step]];
      add_validity(range, first, live);
      ++reached;
      if (leaf.fields[step]->type != Field::Type::kList) continue;
      expand_list(range, first, live, ++depth);
      live = ++reached;
      range = {range.array, range.array->offset(range.begin), range.array->offset(range.end)};
    }
    ranges.push_back(range);
  }
}

void LevelFinder::add_validity(const LeafRange& range, size_t first, uint8_t live) {
  uint8_t *level = definitions.data() + first, *end = definitions.data() + definitions.size();
  if (range.array->null_count == range.array->length) return;
  if (range.array->null_count == 0) {
    for (; level != end; ++level) *level += *level >= live;
    return;
  }
  const auto* bits = reinterpret_cast<const uint8_t*>(range.array->validity.view().data());
  size_t row = range.begin;
  auto step = [&] {
    unsigned is_live = *level >= live;
    *level++ += is_live & bits[row / 8] >> row % 8;
    row += is_live;
  };
  if (live == 0) {
    while (row % 8 != 0 && level != end) step();
    // A product spreads eight bits over eight bytes.
    for (; end - level >= 8; level += 8, row += 8) {
      uint64_t levels = 0, spread = (bits[row / 8] * uint64_t{0x0101010101010101}) & 0x8040201008040201;
      std::memcpy(&levels, level, 8);
      levels += (spread + 0x7F7F7F7F7F7F7F7F) >> 7 & 0x0101010101010101;
      std::memcpy(level, &levels, 8);
    }
  }
  while (row != range.end) step();
}

void LevelFinder::expand_list(const LeafRange& range, size_t first, uint8_t live, uint8_t depth) {
  constexpr size_t kStride = 16;
  outer_definitions_.assign(definitions.begin() + first, definitions.end());
  outer_repetitions_.assign(repetitions.begin() + first, repetitions.end());
  const ColumnArray& list = *range.array;
  size_t most = definitions.size() + list.offset(range.end) - list.offset(range.begin) + kStride;
  definitions.resize(most);
  repetitions.resize(most);
  uint8_t *inner_definitions = definitions.data(), *inner_repetitions = repetitions.data();
  const uint8_t *levels = outer_definitions_.data(), *continued = outer_repetitions_.data();
  const auto* offsets = reinterpret_cast<const uint32_t*>(list.offsets.view().data());
  size_t at = first;
  for (size_t i = 0, row = range.begin, count = outer_definitions_.size(); i < count; ++i) {
    size_t is_live = levels[i] >= live, elements = offsets[row + is_live] - offsets[row], done = 0;
    row += is_live;
    do {
      std::memset(inner_definitions + at + done, levels[i] + (elements > 0), kStride);
      std::memset(inner_repetitions + at + done, depth, kStride);
    } while ((done += kStride) < elements);
    inner_repetitions[at] = continued[i];
    at += elements + (elements == 0);
  }
  definitions.resize(at);
  repetitions.resize(at);
}

}  // namespace shiftwork::parquet
