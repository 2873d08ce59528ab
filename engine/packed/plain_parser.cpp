#include "engine/packed/plain_parser.h"

namespace shiftwork {

void PlainParser::check(std::span<const uint8_t> tokens, std::vector<uint32_t>& unaccepted) {
  widened_.assign(tokens.begin(), tokens.end());
  check(widened_, unaccepted);
}

void PlainParser::check(std::span<const uint16_t> tokens, std::vector<uint32_t>& unaccepted) {
  reductions_ = nullptr;
  driver_.run<uint16_t>(*this, tokens, lanes_, unaccepted);
}

bool PlainParser::derive(std::span<const uint16_t> sentence, std::vector<RuleId>& reductions) {
  reductions.clear();
  unfinished_.clear();
  reductions_ = &reductions;
  driver_.run<uint16_t>(*this, sentence, 1, unfinished_);
  return unfinished_.empty();
}

unsigned PlainParser::limit_lanes(unsigned lanes) { return lanes_ = lanes >= kLanes ? kLanes : 1; }

void PlainParser::start(LaneCursor<uint16_t, uint32_t>& at) {
  at.top[0] = at.top[1] = 0;
  ++at.top;
}

PlainParser::LaneType* PlainParser::run(std::span<LaneType> lanes, size_t rounds) {
  if (lanes.size() == kLanes) return run_all(lanes.data(), rounds);
  RuleId rules[LaneDriver<uint32_t>::kBurst + 1];
  RuleId* out = rules;
  LaneType* blocked = run_one(lanes.data(), rounds, out);
  if (reductions_) reductions_->insert(reductions_->end(), rules, out);
  return blocked;
}

}  // namespace shiftwork
