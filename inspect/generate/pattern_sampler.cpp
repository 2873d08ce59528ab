#include "inspect/generate/pattern_sampler.h"

#include <algorithm>
#include <array>
#include <queue>

#include "tablegen/analysis/relation.h"

namespace shiftwork {
namespace {

constexpr uint64_t kUnprintableCost = 1 << 20, kUnreachable = UINT64_MAX / 2;

uint64_t byte_cost(unsigned byte) { return byte >= ' ' && byte <= '~' ? 1 : kUnprintableCost; }

// Punctuation is rare, because it tends to mean something to the tokens around.
double byte_weight(unsigned byte) {
  if (byte >= 'a' && byte <= 'z') return 100;
  if (byte >= '0' && byte <= '9') return 20;
  if (byte >= 'A' && byte <= 'Z') return 2;
  if (byte == '.' || byte == '-' || byte == '_' || byte == '/') return 6;
  return byte == '\n' || byte == '\r' || byte == 0 ? 1e-9 : 0.02;
}

}  // namespace

PatternSampler::PatternSampler(const Dfa& dfa) : dfa_(dfa), distance_(dfa.state_count(), kUnreachable) {
  std::vector<uint64_t> class_cost(dfa.class_count, kUnreachable);
  for (unsigned byte = 0; byte < 256; ++byte) {
    class_cost[dfa.class_of[byte]] = std::min(class_cost[dfa.class_of[byte]], byte_cost(byte));
  }
  Relation::Pairs arrivals;
  for (uint32_t cell = 0; cell < dfa.next.size(); ++cell) arrivals.emplace_back(dfa.next[cell], cell);
  Relation cells_into(dfa.state_count(), arrivals);

  using Candidate = std::pair<uint64_t, uint32_t>;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> candidates;
  for (uint32_t state = 0; state < dfa.state_count(); ++state) {
    if (dfa.accepting[state]) candidates.emplace(0, state);
  }
  while (!candidates.empty()) {
    auto [distance, state] = candidates.top();
    candidates.pop();
    if (distance >= distance_[state]) continue;
    distance_[state] = distance;
    for (uint32_t cell : cells_into[state]) {
      candidates.emplace(distance + class_cost[cell % dfa.class_count], cell / dfa.class_count);
    }
  }
}

std::string PatternSampler::sample(Random& random, unsigned free_bytes) const {
  std::string text;
  std::array<double, 256> weights{};
  for (uint32_t state = dfa_.start;;) {
    bool wanders = text.size() < free_bytes, can_end = dfa_.accepting[state] && !text.empty();
    if (can_end && !wanders) return text;
    auto cost_by = [&](unsigned byte) { return byte_cost(byte) + distance_[dfa_.step(state, byte)]; };
    uint64_t best = kUnreachable;
    for (unsigned byte = 0; byte < 256; ++byte) best = std::min(best, cost_by(byte));
    if (best == kUnreachable || (can_end && best >= kUnprintableCost)) return text;

    uint64_t limit = wanders ? best + kUnprintableCost / 2 : best;
    for (unsigned byte = 0; byte < 256; ++byte) weights[byte] = cost_by(byte) <= limit ? byte_weight(byte) : 0;
    text += static_cast<char>(random.weighted(weights));
    state = dfa_.step(state, text.back());
  }
}

}  // namespace shiftwork
