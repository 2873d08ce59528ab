// Runs a branch-free LR machine over several sentences at once, so that their table loads overlap.
// Steps come in bursts. All that a step does not check (the input's end, the stack's, endless reductions) is
// settled here, between bursts.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory_resource>
#include <span>
#include <utility>
#include <vector>

#include "engine/tables/lr_table.h"

namespace shiftwork {

constexpr unsigned kMaxLanes = 6;

// What a step changes. A step consumes at most one token and pushes at most one entry.
template <class TokenType, class Entry>
struct LaneCursor {
  const TokenType* token;
  Entry* top;
  size_t state;
};

template <class TokenType, class Entry>
struct Lane {
  LaneCursor<TokenType, Entry> at;
  const TokenType* end;
  std::pmr::vector<Entry>* stack;
  const TokenType* last_progress;
  int64_t patience;  // steps left until the lane counts as reducing without end

  size_t depth() const { return at.top - stack->data(); }
};

template <class TokenType, class Entry>
class LaneMachine {
 public:
  using LaneType = Lane<TokenType, Entry>;
  virtual ~LaneMachine() = default;

  // Sets up the cursor for a new sentence. Its `top` is the stack's first entry.
  virtual void start(LaneCursor<TokenType, Entry>& at) = 0;
  // Gives each lane up to `rounds` steps; a single lane also stops at its end. Returns the lane that cannot step,
  // or null.
  virtual LaneType* run(std::span<LaneType> lanes, size_t rounds) = 0;
  // Whether that lane can go on now.
  virtual bool unblock(LaneCursor<TokenType, Entry>& /*at*/) { return false; }
  // How many lanes run() takes when so many are left.
  virtual size_t width(size_t lanes) const { return lanes; }
};

// The body of LaneMachine::run for a fixed number of lanes, whose cursors stay in registers.
template <size_t N, class LaneType, class Step>
[[gnu::always_inline]] inline LaneType* run_burst(LaneType* lanes, size_t rounds, Step step) {
  decltype(lanes->at) at[N];
#pragma GCC unroll 8
  for (size_t i = 0; i < N; ++i) at[i] = lanes[i].at;
  LaneType* blocked = nullptr;
  for (const auto* end = lanes->end; rounds != 0 && (N > 1 || at[0].token != end); --rounds) {
#pragma GCC unroll 8
    for (size_t i = 0; i < N; ++i) {
      if (!step(at[i])) [[unlikely]] {
        blocked = lanes + i;
        goto stop;
      }
    }
  }
stop:
#pragma GCC unroll 8
  for (size_t i = 0; i < N; ++i) lanes[i].at = at[i];
  return blocked;
}

template <class Entry>
class LaneDriver {
 public:
  static constexpr size_t kBurst = 256;

  // No stack's top gets further than `max_depth` from its first entry.
  LaneDriver(uint64_t max_depth, std::pmr::memory_resource* memory)
      : max_depth_(max_depth), stacks_(kMaxLanes, memory) {}

  // Appends, in order, the first index of each sentence that the machine did not finish.
  template <class TokenType>
  void run(LaneMachine<TokenType, Entry>& machine, std::span<const TokenType> tokens, unsigned lane_count,
           std::vector<uint32_t>& unfinished) {
    std::array<Lane<TokenType, Entry>, kMaxLanes> lanes;
    size_t live = deal(machine, tokens, std::span(lanes.data(), lane_count)), known = unfinished.size();
    while (live != 0) {
      std::span running(lanes.data(), machine.width(live));
      size_t rounds = plan_burst(running);
      auto* blocked = machine.run(running, rounds);
      for (auto& lane : running) {
        if (lane.at.token == lane.end) continue;
        bool going = &lane != blocked || machine.unblock(lane.at);
        if (going && healthy(lane, blocked ? 0 : rounds)) continue;
        unfinished.push_back(skip_sentence(machine, tokens, lane));
      }
      for (size_t i = running.size(); i-- > 0;) {
        if (lanes[i].at.token == lanes[i].end) lanes[i] = lanes[--live];
      }
    }
    std::sort(unfinished.begin() + known, unfinished.end());
  }

 private:
  static constexpr size_t kStackHeadroom = kBurst + 2;
  // Reductions that may follow one another beyond any need to unwind the stack.
  static constexpr int64_t kSpareReductions = 4096, kReductionsPerEntry = 32;

  // Cuts the tokens into equal parts at sentence ends.
  template <class TokenType>
  size_t deal(LaneMachine<TokenType, Entry>& machine, std::span<const TokenType> tokens,
              std::span<Lane<TokenType, Entry>> lanes) {
    const TokenType *next = tokens.data(), *end = next + tokens.size();
    size_t count = 0;
    for (; next != end; ++count) {
      const TokenType* cut = std::find(next + (end - next - 1) / (lanes.size() - count), end - 1, kEndToken) + 1;
      if (stacks_[count].empty()) stacks_[count].resize(2 * kStackHeadroom);
      lanes[count] = {{next, stacks_[count].data(), 0}, cut, &stacks_[count], next, kSpareReductions};
      machine.start(lanes[count].at);
      next = cut;
    }
    return count;
  }

  template <class LaneType>
  size_t plan_burst(std::span<LaneType> lanes) {
    size_t rounds = kBurst;
    for (LaneType& lane : lanes) {
      size_t depth = lane.depth();
      if (depth + kStackHeadroom > lane.stack->size()) {
        lane.stack->resize(2 * lane.stack->size());
        lane.at.top = lane.stack->data() + depth;
      }
      rounds = std::min<uint64_t>(rounds, max_depth_ > depth ? max_depth_ - depth : 0);
      if (lanes.size() > 1) rounds = std::min<size_t>(rounds, lane.end - lane.at.token);
    }
    return rounds;
  }

  template <class LaneType>
  bool healthy(LaneType& lane, size_t steps) const {
    if (std::exchange(lane.last_progress, lane.at.token) != lane.at.token) {
      lane.patience = kSpareReductions + kReductionsPerEntry * static_cast<int64_t>(lane.depth());
    }
    lane.patience -= static_cast<int64_t>(steps);
    return lane.patience > 0 && lane.depth() < max_depth_;
  }

  // Moves the lane to its next sentence, and returns where the one it leaves began.
  template <class TokenType>
  static uint32_t skip_sentence(LaneMachine<TokenType, Entry>& machine, std::span<const TokenType> tokens,
                                Lane<TokenType, Entry>& lane) {
    const TokenType* first = lane.at.token;
    while (first != tokens.data() && first[-1] != kEndToken) --first;
    lane.at = {std::find(lane.at.token, lane.end - 1, kEndToken) + 1, lane.stack->data(), 0};
    machine.start(lane.at);
    return static_cast<uint32_t>(first - tokens.data());
  }

  uint64_t max_depth_;
  std::pmr::vector<std::pmr::vector<Entry>> stacks_;
};

}  // namespace shiftwork
