// The lane machines that run a folded image.
#pragma once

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
