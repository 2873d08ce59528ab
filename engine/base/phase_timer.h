#pragma once

#include <chrono>

namespace shiftwork {

// Adds its lifetime to a phase. Timers nest: while an inner one runs on a thread, the outer one stands still.
class PhaseTimer {
 public:
  explicit PhaseTimer(double& seconds) : seconds_(seconds), outer_(innermost_), since_(Clock::now()) {
    if (outer_ != nullptr) outer_->charge(since_);
    innermost_ = this;
  }
  ~PhaseTimer() {
    charge(Clock::now());
    if (outer_ != nullptr) outer_->since_ = since_;
    innermost_ = outer_;
  }
  PhaseTimer(const PhaseTimer&) = delete;
  PhaseTimer& operator=(const PhaseTimer&) = delete;

 private:
  using Clock = std::chrono::steady_clock;

  void charge(Clock::time_point now) {
    seconds_ += std::chrono::duration<double>(now - since_).count();
    since_ = now;
  }

  static inline thread_local PhaseTimer* innermost_ = nullptr;
  double& seconds_;
  PhaseTimer* outer_;
  Clock::time_point since_;
};

}  // namespace shiftwork
