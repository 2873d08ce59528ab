// Makes a record's shape from the codes of its marks, without tokens or a tree.
//
// Sixty-four codes at a time become a mask of those that matter. Members that no selected path can lead through are
// cleared from it whole. What remains is turned into nodes by a loop without a branch.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "engine/base/arena.h"
#include "engine/brackets/mark_lanes.h"
#include "engine/value/shape_builder.h"

namespace shiftwork {

// Entry i of `marks` and `codes` stands at the record's position i + 1.
struct CodedRecord {
  const uint8_t *marks, *codes;
  uint32_t count;
  uint8_t flags;  // include those of its codes
  const char* text;
  const uint32_t* positions;
};

class CodeReader {
 public:
  // Whether shapes for these needs can be made from codes.
  static bool can_serve(const RecordType& type, const RecordNeeds& needs);
  CodeReader(const RecordType& type, const RecordNeeds& needs, const MarkTable& table, ShapeBuilder& shapes);

  // Null if the codes do not tell the value.
  const Shape* read(const CodedRecord& record, Arena& arena);

 private:
  // What an action does. `closes_as` is given to the innermost open node, whose own closing has the last word.
  struct Effect {
    Node node{Node::Kind::kNull, kNone, 0, {0, 0}, 1};
    uint8_t adds = 0;
    int8_t nesting = 0;
    Node::Kind closes_as = Node::Kind::kObject;
  };
  // Keys are told from the selected paths by so many bytes.
  static constexpr size_t kKeyBytes = 3;

  void learn_paths(std::span<const std::string> paths);
  bool may_be_selected(const char* key) const;
  uint64_t selected_stretches(const CodedRecord& record, uint32_t first, uint64_t keys, bool& keeps) const;
  size_t choose_marks(const CodedRecord& record);
  std::span<const Node> make_nodes(const CodedRecord& record, Arena& arena);
  bool find_checks(const CodedRecord& record);
  std::span<const Extent> make_runs(const CodedRecord& record, Arena& arena);

  const RecordType& type_;
  const RecordNeeds needs_;
  ShapeBuilder& shapes_;
  const Shape empty_shape_;
  std::array<Effect, MarkCode::kAction + 1> effects_;
  // Per place and byte: a bit for each path that a key with that byte may start, or kEscapeBit.
  std::array<std::array<uint32_t, 256>, kKeyBytes> paths_by_byte_{};
  size_t key_trim_ = 0;
  char key_quote_ = 0;
  bool selects_ = false;

  std::vector<uint64_t> chosen_;
  std::vector<uint32_t> open_ = std::vector<uint32_t>(MarkLanes::kDeepest + 2);
  std::vector<Check> checks_;
  std::vector<Extent> runs_;
};

}  // namespace shiftwork
