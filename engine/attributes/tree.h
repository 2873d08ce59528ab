// A parse tree in flat arrays, with a frame of attributes for each node and token.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "engine/attributes/token_loader.h"

namespace shiftwork::attributes {

// A node's number is that of its reduction. The last node is $accept.
class Tree {
 public:
  Tree(const TableSet& tables, Machine& machine, TokenLoader& tokens);

  // Starts a record, and fills the frames of its tokens.
  std::optional<AttributeFailure> build(const AttributeInput& input, std::span<const RuleId> reductions);

  uint32_t root() const { return nodes_.size() - 1; }
  uint32_t frames_end() const { return free_frame_; }
  RuleId rule(uint32_t node) const { return nodes_[node].rule; }
  // Indexed by Operand::frame.
  const uint32_t* frames(uint32_t node) const { return &frames_[nodes_[node].links]; }
  // The node, or for a terminal the token, that is $position.
  uint32_t child(uint32_t node, uint32_t position) const {
    return children_[nodes_[node].links + kOwnFrame + position];
  }

  Fault run(uint32_t node, const Equation& equation) {
    running_ = node;
    return machine_.run(equation, frames(node));
  }
  // The tokens of $position, where $0 is the node itself.
  Extent tokens_of(uint32_t node, uint32_t position) const;
  AttributeFailure failure_at(uint32_t token, std::string message) const;

 private:
  struct TreeNode {
    RuleId rule;
    uint32_t links;  // into `frames_` and `children_`
    Extent tokens;
  };
  // A symbol of some node's right side that is not matched yet.
  struct Opening {
    SymbolId symbol;
    uint32_t link;
  };

  void add_node(uint32_t node, RuleId rule, uint32_t frame, uint32_t end_token);
  void link_nodes(std::span<const RuleId> reductions);
  std::string_view text_of(Extent tokens) const;

  const LrTable& lr_;
  const AttributeProgram& program_;
  Machine& machine_;
  TokenLoader& loader_;
  AttributeInput input_;
  std::vector<TreeNode> nodes_;
  std::vector<uint32_t> frames_, children_, token_frames_;
  std::vector<Opening> openings_;
  uint32_t free_frame_ = 0, running_ = 0;
};

}  // namespace shiftwork::attributes
