#pragma once

#include <cstdint>
#include <span>

namespace shiftwork {

// SplitMix64. Unlike the standard distributions, it gives the same numbers with every library.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  uint32_t below(size_t bound) { return static_cast<uint32_t>((next() >> 32) * bound >> 32); }
  const auto& pick(const auto& choices) { return choices[below(std::size(choices))]; }

  // An index, chosen in proportion to its weight. Some weight is above 0.
  size_t weighted(std::span<const double> weights) {
    double total = 0;
    for (double weight : weights) total += weight;
    double rest = static_cast<double>(next() >> 11) * 0x1p-53 * total;
    size_t chosen = 0;
    for (size_t i = 0; i < weights.size() && rest >= 0; ++i) {
      if (weights[i] > 0) chosen = i;
      rest -= weights[i];
    }
    return chosen;
  }

 private:
  uint64_t next() {
    uint64_t bits = state_ += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
  }

  uint64_t state_;
};

}  // namespace shiftwork
