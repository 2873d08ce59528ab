#include "engine/packed/deriving_lanes.h"

#include <algorithm>

namespace shiftwork {
namespace {

template <size_t N>
[[gnu::flatten]] DerivingLanes::LaneType* logged_burst(DerivingLanes::LaneType* lanes, size_t rounds,
                                                       const FoldedImage& image, uint32_t*& log) {
  uint32_t* next = log;
  auto* blocked =
      run_folded_burst<N>(lanes, rounds, image.view(),
                          [&, chains = image.chains()](size_t token, size_t row) { *next++ = chains[token][row]; });
  log = next;
  return blocked;
}

}  // namespace

void DerivingLanes::derive(LaneDriver<uint16_t>& driver, unsigned lanes, std::span<const uint16_t> tokens,
                           std::span<const uint32_t> starts, std::span<std::span<const RuleId>> derivations) {
  for (Track& track : tracks_) {
    track.stack = track.token = nullptr;
    track.sentence_begin = 0;
    track.finished.clear();
  }
  first_token_ = tokens.data();
  starts_ = starts;
  unfinished_.clear();
  driver.run<uint16_t>(*this, tokens, std::min(lanes, kLanes), unfinished_);
  for (const Track& track : tracks_) {
    for (auto [sentence, begin, end] : track.finished) derivations[sentence] = {&track.rules[begin], end - begin};
  }
}

DerivingLanes::LaneType* DerivingLanes::run(std::span<LaneType> lanes, size_t rounds) {
  static constexpr std::array kBursts = {&logged_burst<1>, &logged_burst<2>, &logged_burst<3>, &logged_burst<4>};
  static_assert(kBursts.size() == kLanes);
  std::array<Track*, kLanes> tracks{};
  for (size_t i = 0; i < lanes.size(); ++i) tracks[i] = &track_of(lanes[i]);
  uint32_t log[LaneDriver<uint16_t>::kBurst * kLanes], *end = log;
  LaneType* blocked = kBursts[lanes.size() - 1](lanes.data(), rounds, image_, end);
  for (size_t i = 0; i < lanes.size(); ++i) {
    copy_chains(*tracks[i], {log, end}, i, lanes.size());
    tracks[i]->token = lanes[i].at.token;
  }
  return blocked;
}

// A lane that is not where its last burst left it has been moved to the start of a sentence.
DerivingLanes::Track& DerivingLanes::track_of(const LaneType& lane) {
  Track& track = *std::ranges::find_if(tracks_, [&](Track& each) { return !each.stack || each.stack == lane.stack; });
  if (track.token != lane.at.token) {
    track.stack = lane.stack;
    track.sentence = std::ranges::lower_bound(starts_, lane.at.token - first_token_) - starts_.begin();
    track.size = track.sentence_begin;
  }
  return track;
}

void DerivingLanes::copy_chains(Track& track, std::span<const uint32_t> log, size_t first, size_t stride) {
  constexpr size_t kRoom = (LaneDriver<uint16_t>::kBurst + 1) * FoldedStep::kMaxRules;
  if (track.rules.size() < track.size + kRoom) track.rules.resize(track.size + 2 * kRoom);
  RuleId *rules = track.rules.data(), *out = rules + track.size;
  for (size_t i = first; i < log.size(); i += stride) {
    out = image_.copy_chain(log[i], out);
    if (!FoldedImage::accepts(log[i])) continue;
    size_t end = out - rules;
    track.finished.push_back({track.sentence++, std::exchange(track.sentence_begin, end), end});
  }
  track.size = out - rules;
}

}  // namespace shiftwork
