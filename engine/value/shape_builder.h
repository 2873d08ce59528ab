// From a derivation to the shape of its record, by the labels of the grammar.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/drive/arena.h"
#include "engine/emit/record_writer.h"
#include "engine/value/record.h"

namespace shiftwork {

class ShapeBuilder {
 public:
  ShapeBuilder(const RecordType& type, RecordNeeds needs);

  // False where the tokens alone make the shape, so that build() may be given no reductions.
  bool needs_reductions() const { return needs_.nodes || needs_.derivation; }

  // Builds in `arena`; position 0 must exist, as it stands for empty text. Null if the record has another number
  // of cells than the header, or if damaged tables gave a derivation that is none.
  Shape* build(const Derivation& derivation, Arena& arena);
  // Of the record last given to build().
  size_t cell_count() const { return cell_count_; }

 private:
  // What a reduction covers.
  struct Subtree {
    uint32_t reductions, tokens;
  };
  // Something matched: a nonterminal, a token, or the text of some tokens under one conversion.
  struct Part {
    enum class Kind : uint8_t { kReduction, kToken, kText };
    Kind kind;
    uint32_t label;
    uint32_t index;  // the reduction or the conversion
    uint32_t first_token, token_count;
  };
  struct Task {
    enum class Kind : uint8_t { kValue, kKey, kNull, kOpenArray, kClose };
    Kind kind;
    uint32_t name;
    Part part;
  };

  bool measure_subtrees();
  template <class Visit>
  void children_backwards(const Part& parent, Visit visit) const;
  Part unwrap(Part part) const;
  void collect_labelled(const Part& scope);

  bool build_nodes();
  void run_tasks();
  void add_value(const Part& wrapped, uint32_t name);
  void add_object(const Part& scope, std::span<const ValueSchema::Member> members, uint32_t name);
  void add_array(const Part& scope, uint32_t name);
  void add_leaf(Node::Kind kind, const Part& part, uint32_t name);
  void open(Node::Kind kind, uint32_t name);
  bool name_cells();
  void add_computed();
  void find_runs();
  void find_checks();

  const RecordType& type_;
  const LrTable& lr_;
  const ValueSchema& schema_;
  RecordNeeds needs_;
  Derivation derivation_;
  size_t cell_count_ = 0;

  std::vector<Subtree> subtrees_;
  std::vector<Part> pending_, labelled_;
  std::vector<Task> tasks_;
  std::vector<uint32_t> stack_, last_with_name_, previous_with_name_;
  std::vector<Node> nodes_;
  std::vector<Extent> runs_;
  std::vector<Check> checks_;
};

}  // namespace shiftwork
