// The lane machines that run a folded image.
#pragma once

#include <cstddef>

#include "engine/packed/folded_image.h"

namespace shiftwork {

template <class TokenType>
class FoldedMachine : public LaneMachine<TokenType, uint16_t> {
 public:
  explicit FoldedMachine(FoldedImage& image) : image_(image) {}

  void start(FoldedCursor<TokenType>& at) final {
    *at.top = 0;
    at.state = FoldedImage::kStartRow;
  }
  bool unblock(FoldedCursor<TokenType>& at) final { return image_.unblock(at); }

 protected:
  FoldedImage& image_;
};

// As run_burst with FoldedView::step, and shows `observe` each step's token and row. Several lanes first all take their
// cells, and then all their next rows: a stack is then read well after it was written. That, with reading a cell in one
// load, brings a step of six lanes from 2.1 ns to 1.5 (Zen 3).
template <size_t N, class LaneType, class Observer>
[[gnu::always_inline]] inline LaneType* run_folded_burst(LaneType* lanes, size_t rounds, FoldedView view,
                                                         Observer observe) {
  if constexpr (N == 1) {
    return run_burst<1>(lanes, rounds, [&](auto& at) {
      const size_t token = *at.token, row = at.state;
      return view.step(at) && (observe(token, row), true);
    });
  }
  decltype(lanes->at) at[N];
#pragma GCC unroll 8
  for (size_t i = 0; i < N; ++i) at[i] = lanes[i].at;
  LaneType* blocked = nullptr;
  for (; rounds != 0; --rounds) {
#pragma GCC unroll 8
    for (size_t i = 0; i < N; ++i) {
      const size_t token = *at[i].token;
      uint64_t cell = 0;
      std::memcpy(&cell, &view.cells[token][at[i].state], sizeof cell);
      if (static_cast<uint32_t>(cell) == 0) [[unlikely]] {
        blocked = lanes + i;
        goto stop;
      }
      observe(token, at[i].state);
      at[i].token += cell >> 8 * offsetof(FoldedCell, consumes);
      at[i].top[1] = static_cast<uint16_t>(cell >> 8 * offsetof(FoldedCell, pushed));
      at[i].top += static_cast<int8_t>(cell >> 8 * offsetof(FoldedCell, growth));
      at[i].state = static_cast<uint32_t>(cell);  // the column, for now
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < N; ++i) at[i].state = view.next_rows[at[i].state + *at[i].top];
  }
stop:
#pragma GCC unroll 8
  for (size_t i = 0; i < N; ++i) lanes[i].at = at[i];
  for (LaneType* lane = lanes; blocked != nullptr && lane != blocked; ++lane) {
    lane->at.state = view.next_rows[lane->at.state + *lane->at.top];
  }
  return blocked;
}

// Runs one lane, and shows `observe` the cursor before and after each step.
template <class Observer>
class ObservedMachine final : public FoldedMachine<uint16_t> {
 public:
  ObservedMachine(FoldedImage& image, Observer observe) : FoldedMachine(image), observe_(observe) {}

  size_t width(size_t /*lanes*/) const override { return 1; }

  LaneType* run(std::span<LaneType> lanes, size_t rounds) override {
    return run_burst<1>(lanes.data(), rounds, [this, view = image_.view()](FoldedCursor<uint16_t>& at) {
      FoldedCursor<uint16_t> before = at;
      if (!view.step(at)) return false;
      observe_(before, at);
      return true;
    });
  }

 private:
  Observer observe_;
};

}  // namespace shiftwork
