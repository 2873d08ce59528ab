#include "inspect/generate/sentence_supply.h"

#include "engine/block/options.h"

namespace shiftwork {

std::vector<SentenceView> split_sentences(std::span<const uint16_t> tokens) {
  std::vector<SentenceView> sentences;
  for (auto first = tokens.begin(); first != tokens.end(); first += sentences.back().size() + 1) {
    sentences.emplace_back(first, std::find(first, tokens.end() - 1, kEndToken));
  }
  return sentences;
}

SentenceSupply::SentenceSupply(const Grammar& grammar, const TableSet& tables, const std::vector<bool>& banned,
                               uint64_t seed)
    : maker_(grammar, banned, seed),
      parser_(tables.packed->parser(RunOptions().max_depth, std::pmr::get_default_resource())),
      covered_(grammar.rules.size()) {}

// One more attempt at each rule that is still unused. Precedence may make the tables parse a sentence by other
// rules than made it, so a sentence stays only if it really adds one.
std::span<const uint16_t> SentenceSupply::covering_batch() {
  batch_.clear();
  std::vector<bool> covered = covered_;
  for (RuleId rule : uncovered_rules()) {
    if (covered[rule]) continue;
    size_t first = batch_.size();
    maker_.add_using(rule, covering_attempt_, batch_);
    if (parser_->derive(std::span(batch_).subspan(first), reductions_) && std::ranges::count(reductions_, rule) != 0) {
      for (RuleId used : reductions_) covered[used] = true;
    } else {
      batch_.resize(first);
    }
  }
  ++covering_attempt_;
  return batch_;
}

std::span<const uint16_t> SentenceSupply::random_batch(size_t tokens) {
  batch_.clear();
  while (batch_.size() < tokens) maker_.add_random(batch_);
  drop_unaccepted();
  return batch_;
}

std::span<const uint16_t> SentenceSupply::long_sentence(size_t repeats) {
  batch_.clear();
  maker_.add_long(repeats, batch_);
  drop_unaccepted();
  return batch_;
}

void SentenceSupply::drop_unaccepted() {
  std::vector<uint32_t> unaccepted;
  parser_->check(batch_, unaccepted);
  if (unaccepted.empty()) return;
  std::vector<uint16_t> kept;
  auto next = batch_.begin();
  for (uint32_t first : unaccepted) {
    kept.insert(kept.end(), next, batch_.begin() + first);
    next = std::find(batch_.begin() + first, batch_.end(), kEndToken) + 1;
  }
  kept.insert(kept.end(), next, batch_.end());
  batch_ = std::move(kept);
}

void SentenceSupply::mark_covered(SentenceView sentence) {
  // Its end token still lies behind it in the batch.
  parser_->derive({sentence.data(), sentence.size() + 1}, reductions_);
  for (RuleId rule : reductions_) covered_[rule] = true;
}

std::vector<RuleId> SentenceSupply::uncovered_rules() const {
  std::vector<RuleId> rules;
  for (RuleId rule = 1; rule < covered_.size(); ++rule) {
    if (!covered_[rule] && maker_.reaches(rule)) rules.push_back(rule);
  }
  return rules;
}

}  // namespace shiftwork
