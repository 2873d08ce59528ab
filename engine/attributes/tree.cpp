#include "engine/attributes/tree.h"

#include "engine/tables/archive.h"

namespace shiftwork::attributes {

Tree::Tree(const TableSet& tables, Machine& machine, TokenLoader& tokens)
    : lr_(tables.lr), program_(*tables.attributes), machine_(machine), loader_(tokens) {}

std::optional<AttributeFailure> Tree::build(const AttributeInput& input, std::span<const RuleId> reductions) {
  input_ = input;
  machine_.reset();
  machine_.matched_text = [this](uint32_t position) { return text_of(tokens_of(running_, position)); };
  link_nodes(reductions);
  for (uint32_t node = 0; node < nodes_.size(); ++node) {
    if (!lr_.rules[rule(node)].rhs.empty()) nodes_[node].tokens.begin = tokens_of(node, 1).begin;
  }
  machine_.reserve(free_frame_);
  for (uint32_t token = 0; token < input.tokens.size(); ++token) {
    if (!loader_.load(input, input.tokens[token], token_frames_[token])) return failure_at(token, loader_.failure());
  }
  return std::nullopt;
}

// Read backwards, the reductions are a rightmost derivation: each expands the last nonterminal still open.
void Tree::link_nodes(std::span<const RuleId> reductions) {
  nodes_.resize(reductions.size() + 1);
  token_frames_.resize(input_.tokens.size());
  frames_.clear();
  // Each node has two links of its own, and one in its parent, as has each token.
  size_t links = 3 * nodes_.size() + input_.tokens.size();
  frames_.reserve(links);
  children_.resize(links);
  openings_.clear();
  uint32_t node = root(), token = input_.tokens.size();
  free_frame_ = machine_.first_frame() + program_.symbols[lr_.rules[0].lhs].size();
  add_node(node, 0, machine_.first_frame(), token);
  children_[openings_.back().link] = token;  // $end
  openings_.pop_back();
  while (!openings_.empty()) {
    auto [symbol, link] = openings_.back();
    openings_.pop_back();
    if (symbol < lr_.terminal_count) {
      require_intact(token > 0 && input_.tokens[token - 1].symbol == symbol, "a derivation misses its tokens");
      children_[link] = --token;
      token_frames_[token] = frames_[link];
    } else {
      require_intact(node > 0 && lr_.rules[reductions[node - 1]].lhs == symbol, "a derivation misses its rules");
      children_[link] = --node;
      add_node(node, reductions[node], frames_[link], token);
    }
  }
  require_intact(node == 0 && token == 0, "a derivation is too long");
}

void Tree::add_node(uint32_t node, RuleId rule, uint32_t frame, uint32_t end_token) {
  nodes_[node] = {rule, static_cast<uint32_t>(frames_.size()), {end_token, end_token}};
  frames_.push_back(0);
  frames_.push_back(frame);
  for (SymbolId symbol : lr_.rules[rule].rhs) {
    openings_.push_back({symbol, static_cast<uint32_t>(frames_.size())});
    frames_.push_back(free_frame_);
    free_frame_ += program_.symbols[symbol].size();
    if (free_frame_ > INT32_MAX) throw Error(Error::Kind::kLimit, "a record has more than 2^31 attribute values");
  }
  require_intact(frames_.size() <= children_.size(), "a derivation has too many symbols");
}

Extent Tree::tokens_of(uint32_t node, uint32_t position) const {
  if (position == 0) return nodes_[node].tokens;
  uint32_t index = child(node, position);
  if (lr_.rules[rule(node)].rhs[position - 1] >= lr_.terminal_count) return nodes_[index].tokens;
  return {index, index < input_.tokens.size() ? index + 1 : index};
}

std::string_view Tree::text_of(Extent tokens) const {
  if (tokens.begin == tokens.end) return {};
  uint32_t begin = input_.positions[input_.tokens[tokens.begin].begin];
  return {input_.text + begin, input_.positions[input_.tokens[tokens.end - 1].end] - begin};
}

AttributeFailure Tree::failure_at(uint32_t token, std::string message) const {
  uint32_t offset = input_.tokens.empty() ? 0 : input_.positions[input_.tokens.back().end];
  if (token < input_.tokens.size()) offset = input_.positions[input_.tokens[token].begin];
  return {token, offset, std::move(message)};
}

}  // namespace shiftwork::attributes
