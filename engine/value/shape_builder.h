// From a derivation to the shape of its record, by the labels of the grammar.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/base/arena.h"
#include "engine/value/key_filter.h"
#include "engine/value/part_tree.h"
#include "engine/value/record.h"
#include "engine/value/record_writer.h"

namespace shiftwork {

class ShapeBuilder {
 public:
  ShapeBuilder(const RecordType& type, RecordNeeds needs);

  // False where the tokens alone make the shape, so that build() may be given no reductions.
  bool needs_reductions() const {
    return needs_.derivation || (needs_.nodes && schema_.root != ValueSchema::Root::kText);
  }

  // Builds in `arena`; position 0 must exist, as it stands for empty text. Null if the record has another number
  // of cells than the header, or if damaged tables gave a derivation that is none.
  // A shape for `only_record`, whose text and positions are read, may lack members that are not selected.
  Shape* build(const Derivation& derivation, Arena& arena, const Record* only_record = nullptr);
  // The same from nodes that are already made, which are copied.
  Shape* adopt(std::span<const Token> tokens, std::span<const Node> nodes, Arena& arena);
  // Whether some token of a %verbatim grammar is not JSON, and so is written as null.
  bool has_stand_ins() const { return has_stand_ins_; }
  // Of the record last given to build().
  size_t cell_count() const { return cell_count_; }

 private:
  struct Task {
    enum class Kind : uint8_t { kValue, kKey, kNull, kOpenArray, kClose };
    Kind kind;
    uint32_t name;
    Part part;
  };

  void build_nodes();
  Shape* complete(std::span<const Node> nodes, Arena& arena);
  void run_tasks();
  void add_value(const Part& wrapped, uint32_t name);
  void add_object(const Part& scope, std::span<const ValueSchema::Member> members, bool lists_values, uint32_t name);
  void add_members(std::span<const ValueSchema::Member> members);
  void add_array(const Part& scope, uint32_t name);
  Node leaf(Node::Kind kind, const Part& part, uint32_t name) const;
  bool is_unselected(const Part& key) const;
  void open(Node::Kind kind, uint32_t name);
  bool name_cells();
  void add_computed();
  void find_runs();
  void find_checks();

  const RecordType& type_;
  const ValueSchema& schema_;
  RecordNeeds needs_;
  KeyFilter filter_;
  PartTree tree_;
  std::vector<uint8_t> has_checks_, stands_for_null_;  // per terminal
  bool checks_tokens_ = false, has_stand_ins_ = false;
  Derivation derivation_;
  const Record* only_record_ = nullptr;
  size_t cell_count_ = 0;

  std::vector<Part> named_;
  std::vector<Task> tasks_;
  std::vector<uint32_t> stack_, last_with_name_, previous_with_name_;
  std::vector<Node> nodes_;
  std::vector<Extent> runs_;
  std::vector<Check> checks_;
};

}  // namespace shiftwork
