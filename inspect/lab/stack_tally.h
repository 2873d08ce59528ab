// Counts reductions by their place in the parse tree, for flame graphs.
#pragma once

#include "engine/drive/reference_parser.h"
#include "engine/packed/packed_tables.h"
#include "inspect/lab/profile.h"

namespace shiftwork {

class StackTally {
 public:
  explicit StackTally(const TableSet& tables);

  // The sentences are valid.
  void count(std::span<const uint16_t> sentences);
  void add_to(Profile& profile) const;

 private:
  struct Edge {
    SymbolId symbol;
    uint32_t frame;  // a child, or for a recursion this frame or one above it
  };
  struct Frame {
    SymbolId symbol;
    uint32_t parent;
    uint64_t count = 0;
    std::vector<Edge> edges;
  };

  void count_tree(std::span<const RuleId> reductions);
  uint32_t enter(uint32_t frame, SymbolId symbol);

  const LrTable& lr_;
  std::unique_ptr<PackedParser> parser_;
  ReferenceParser reference_;
  std::vector<uint32_t> subtrees_;  // per rule, the nonterminals on its right side
  std::vector<Frame> frames_;       // the first is above the start symbol
  std::vector<uint32_t> waiting_;
  std::vector<RuleId> reductions_;
};

}  // namespace shiftwork
