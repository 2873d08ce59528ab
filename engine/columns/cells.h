// The values of one column in a few hundred records, in the two forms in which a filler's loops read them.
#pragma once

#include <span>

#include "engine/value/record.h"

namespace shiftwork {

// A bit per Conversion::Type whose text a column's loop reads itself.
using UsualTypes = uint32_t;

constexpr UsualTypes bit_of(Conversion::Type type) { return 1U << static_cast<int>(type); }

// Null if the node needs more than that loop.
inline const Converter* usual_converter(const Node& node, const Converter* converters, UsualTypes usual) {
  if (node.kind != Node::Kind::kLeaf) return nullptr;
  const Converter* converter = converters + node.index;
  return (usual & bit_of(converter->conversion().type)) != 0 && converter->keeps_digits() ? converter : nullptr;
}

struct Cell {
  const Node* node;  // null for a missing value
  uint32_t record, row;
};

// For records whose keys say where their values go. The rows rise, and those without a cell are null.
struct ListedCells {
  size_t size() const { return cells.size(); }
  Cell cell(size_t i) const { return cells[i]; }
  uint32_t row(size_t i) const { return cells[i].row; }
  const Converter* converter(size_t i) const { return usual_converter(*cells[i].node, converters, usual); }
  std::string_view matched(size_t i) const { return records[cells[i].record].slice(cells[i].node->extent); }

  std::span<const Cell> cells;
  const Record* records;
  const Converter* converters;
  UsualTypes usual;
};

// Where the records of one shape have a column's value.
struct CellPlace {
  const Converter* converter = nullptr;  // if it is a usual one
  Extent extent{0, 0};
  const Node* node = nullptr;
};

// For records whose shapes say that. Each is a row, and nothing is listed.
struct PlacedCells {
  size_t size() const { return places.size(); }
  Cell cell(size_t i) const { return {places[i][column].node, static_cast<uint32_t>(i), row(i)}; }
  uint32_t row(size_t i) const { return first_row + static_cast<uint32_t>(i); }
  const Converter* converter(size_t i) const { return places[i][column].converter; }
  std::string_view matched(size_t i) const { return records[i].slice(places[i][column].extent); }

  std::span<const CellPlace* const> places;  // per record, those of all columns
  const Record* records;
  size_t column;
  uint32_t first_row;
};

}  // namespace shiftwork
