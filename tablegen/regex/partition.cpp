// Hopcroft's partition refinement, in O(cells * log states).
#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "tablegen/regex/dfa.h"

namespace shiftwork {
namespace {

// Each block is a range of `states_`, with its marked states at the front.
class Partition {
 public:
  explicit Partition(const std::vector<uint32_t>& initial_block)
      : states_(initial_block.size()), place_(initial_block.size()), block_of_(initial_block.size()) {
    std::unordered_map<uint32_t, uint32_t> numbers;
    for (size_t state = 0; state < states_.size(); ++state) {
      auto [found, is_new] = numbers.try_emplace(initial_block[state], blocks_.size());
      if (is_new) blocks_.emplace_back();
      block_of_[state] = found->second;
      ++blocks_[found->second].end;
    }
    uint32_t begin = 0;
    for (Block& block : blocks_) {
      uint32_t size = block.end;
      block = {begin, begin, begin};
      begin += size;
    }
    for (uint32_t state = 0; state < states_.size(); ++state) put(state, blocks_[block_of_[state]].end++);
  }

  uint32_t block_count() const { return blocks_.size(); }
  uint32_t size(uint32_t block) const { return blocks_[block].end - blocks_[block].begin; }
  const uint32_t* members(uint32_t block) const { return &states_[blocks_[block].begin]; }

  // Separates `marked`, which holds no state twice, from the rest of each block. The smaller part of a block that
  // splits becomes a new block.
  void split(const std::vector<uint32_t>& marked) {
    for (uint32_t state : marked) {
      Block& block = blocks_[block_of_[state]];
      if (block.marked_end == block.begin) touched_.push_back(block_of_[state]);
      put(states_[block.marked_end], place_[state]);
      put(state, block.marked_end++);
    }
    for (uint32_t block : touched_) split_at_mark(block);
    touched_.clear();
  }

  std::vector<uint32_t> numbered_by_first_appearance() const {
    std::vector<uint32_t> number(blocks_.size(), UINT32_MAX), result = block_of_;
    uint32_t count = 0;
    for (uint32_t& block : result) {
      if (number[block] == UINT32_MAX) number[block] = count++;
      block = number[block];
    }
    return result;
  }

 private:
  struct Block {
    uint32_t begin = 0, marked_end = 0, end = 0;
  };

  void put(uint32_t state, uint32_t place) {
    states_[place] = state;
    place_[state] = place;
  }

  void split_at_mark(uint32_t index) {
    auto [begin, middle, end] = blocks_[index];
    blocks_[index].marked_end = begin;
    if (middle == end) return;
    Block smaller{begin, begin, middle}, larger{middle, middle, end};
    if (middle - begin > end - middle) std::swap(smaller, larger);
    blocks_[index] = larger;
    for (uint32_t place = smaller.begin; place < smaller.end; ++place) block_of_[states_[place]] = blocks_.size();
    blocks_.push_back(smaller);
  }

  std::vector<uint32_t> states_, place_, block_of_, touched_;
  std::vector<Block> blocks_;
};

struct IncomingEdges {
  struct Edge {
    uint32_t source, column;
  };

  IncomingEdges(const std::vector<uint32_t>& next, uint32_t width, uint32_t state_count)
      : first(state_count + 1), edges(next.size()) {
    for (uint32_t target : next) ++first[target];
    std::partial_sum(first.begin(), first.end(), first.begin());
    const uint32_t* target = next.data();
    for (uint32_t source = 0; source < state_count; ++source) {
      for (uint32_t column = 0; column < width; ++column) edges[--first[*target++]] = {source, column};
    }
  }

  std::vector<uint32_t> first;  // per target and one more
  std::vector<Edge> edges;
};

}  // namespace

std::vector<uint32_t> coarsest_partition(const std::vector<uint32_t>& next, uint32_t width,
                                         const std::vector<uint32_t>& initial_block) {
  Partition partition(initial_block);
  IncomingEdges incoming(next, width, initial_block.size());
  std::vector<std::vector<uint32_t>> sources(width);
  // Every block splits the others once, but for the first: what enters no other block enters that one.
  // It usually holds the dead state, which most cells name.
  for (uint32_t splitter = 1; splitter < partition.block_count(); ++splitter) {
    const uint32_t* members = partition.members(splitter);
    for (uint32_t i = 0; i < partition.size(splitter); ++i) {
      for (uint32_t edge = incoming.first[members[i]]; edge < incoming.first[members[i] + 1]; ++edge) {
        sources[incoming.edges[edge].column].push_back(incoming.edges[edge].source);
      }
    }
    for (std::vector<uint32_t>& marked : sources) {
      if (marked.empty()) continue;
      partition.split(marked);
      marked.clear();
    }
  }
  return partition.numbered_by_first_appearance();
}

}  // namespace shiftwork
