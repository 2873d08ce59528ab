#include "engine/packed/folded_parser.h"

#include "engine/packed/deriving_lanes.h"
#include "engine/packed/folded_machine.h"

namespace shiftwork {
namespace {

template <class TokenType>
class CheckingMachine final : public FoldedMachine<TokenType> {
 public:
  using LaneType = Lane<TokenType, uint16_t>;
  using FoldedMachine<TokenType>::FoldedMachine;

  LaneType* run(std::span<LaneType> lanes, size_t rounds) override {
    static_assert(kMaxLanes == 6);
    static constexpr std::array kBursts = {&burst<1>, &burst<2>, &burst<3>, &burst<4>, &burst<5>, &burst<6>};
    return kBursts[lanes.size() - 1](lanes.data(), rounds, this->image_.view());
  }

 private:
  template <size_t N>
  [[gnu::flatten]] static LaneType* burst(LaneType* lanes, size_t rounds, FoldedView view) {
    return run_folded_burst<N>(lanes, rounds, view, [](size_t, size_t) {});
  }
};

class DerivingMachine final : public FoldedMachine<uint16_t> {
 public:
  DerivingMachine(FoldedImage& image, std::vector<RuleId>& reductions)
      : FoldedMachine(image), reductions_(reductions) {}

  LaneType* run(std::span<LaneType> lanes, size_t rounds) override {
    RuleId rules[LaneDriver<uint16_t>::kBurst * FoldedStep::kMaxRules];
    RuleId* out = rules;
    LaneType* blocked = run_burst<1>(lanes.data(), rounds, [&, view = image_.view()](FoldedCursor<uint16_t>& at) {
      size_t row = at.state, token = *at.token;
      if (!view.step(at)) return false;
      out = image_.copy_chain(image_.chains()[token][row], out);
      return true;
    });
    reductions_.insert(reductions_.end(), rules, out);
    return blocked;
  }

 private:
  std::vector<RuleId>& reductions_;
};

class FoldedParser final : public PackedParser {
 public:
  FoldedParser(const PlainTables& plain, std::shared_ptr<FoldedImage> image, uint64_t max_depth,
               std::pmr::memory_resource* memory)
      : image_(std::move(image)),
        // Within a step, the reference driver's stack grows further than this one shows.
        driver_(max_depth - std::min<uint64_t>(max_depth, FoldedStep::kMaxPushes), memory),
        slow_(plain.parser(max_depth, memory)),
        leftovers_(memory) {}

  void check(std::span<const uint8_t> tokens, std::vector<uint32_t>& unaccepted) override {
    check_any(tokens, unaccepted);
  }
  void check(std::span<const uint16_t> tokens, std::vector<uint32_t>& unaccepted) override {
    check_any(tokens, unaccepted);
  }

  bool derive(std::span<const uint16_t> sentence, std::vector<RuleId>& reductions) override {
    reductions.clear();
    unfinished_.clear();
    DerivingMachine machine(*image_, reductions);
    driver_.run<uint16_t>(machine, sentence, 1, unfinished_);
    return unfinished_.empty() || slow_->derive(sentence, reductions);
  }

  void derive_many(std::span<const uint16_t> tokens, std::span<const uint32_t> starts,
                   std::span<std::span<const RuleId>> derivations) override {
    deriving_.derive(driver_, lanes_, tokens, starts, derivations);
  }

  unsigned limit_lanes(unsigned lanes) override {
    slow_->limit_lanes(lanes);
    return lanes_ = std::clamp(lanes, 1U, kMaxLanes);
  }

 private:
  // Input that the budget does not cover is faster on the plain tables alone. So many times its length goes
  // straight there before the image gets another try.
  static constexpr size_t kBypassFactor = 64;

  template <class TokenType>
  void check_any(std::span<const TokenType> tokens, std::vector<uint32_t>& unaccepted) {
    if (bypass_ != 0) {
      bypass_ -= std::min(bypass_, tokens.size());
      return slow_->check(tokens, unaccepted);
    }
    unfinished_.clear();
    CheckingMachine<TokenType> machine(*image_);
    driver_.run<TokenType>(machine, tokens, lanes_, unfinished_);
    if (unfinished_.empty()) return;
    check_unfinished(tokens, unaccepted);
    if (image_->full() && leftovers_.size() > tokens.size() / 2) bypass_ = kBypassFactor * tokens.size();
  }

  template <class TokenType>
  void check_unfinished(std::span<const TokenType> tokens, std::vector<uint32_t>& unaccepted) {
    leftovers_.clear();
    leftover_starts_.clear();
    for (uint32_t first : unfinished_) {
      leftover_starts_.push_back(static_cast<uint32_t>(leftovers_.size()));
      auto sentence = tokens.begin() + first;
      leftovers_.insert(leftovers_.end(), sentence, std::find(sentence, tokens.end() - 1, kEndToken) + 1);
    }
    size_t known = unaccepted.size();
    slow_->check(leftovers_, unaccepted);
    for (uint32_t& first : std::span(unaccepted).subspan(known)) {
      first = unfinished_[std::ranges::lower_bound(leftover_starts_, first) - leftover_starts_.begin()];
    }
  }

  std::shared_ptr<FoldedImage> image_;
  DerivingLanes deriving_{*image_};
  LaneDriver<uint16_t> driver_;
  std::unique_ptr<PackedParser> slow_;
  unsigned lanes_ = kMaxLanes;
  size_t bypass_ = 0;
  std::vector<uint32_t> unfinished_, leftover_starts_;
  std::pmr::vector<uint16_t> leftovers_;
};

}  // namespace

std::unique_ptr<PackedParser> make_folded_parser(const PlainTables& plain, std::shared_ptr<FoldedImage> image,
                                                 uint64_t max_depth, std::pmr::memory_resource* memory) {
  return std::make_unique<FoldedParser>(plain, std::move(image), max_depth, memory);
}

}  // namespace shiftwork
