// Sentences that a grammar's tables accept: first some that together use every rule, then random ones.
#pragma once

#include "engine/packed/packed_tables.h"
#include "engine/tables/table_set.h"
#include "inspect/generate/sentence_maker.h"

namespace shiftwork {

using SentenceView = std::span<const uint16_t>;  // without its end token

// Cuts sentences that lie end to end.
std::vector<SentenceView> split_sentences(std::span<const uint16_t> tokens);

class SentenceSupply {
 public:
  SentenceSupply(const Grammar& grammar, const TableSet& tables, const std::vector<bool>& banned, uint64_t seed);

  // Each returns sentences end to end, valid until the next call. There may be none.
  std::span<const uint16_t> covering_batch();
  std::span<const uint16_t> random_batch(size_t tokens);
  std::span<const uint16_t> long_sentence(size_t repeats);

  // Notes the rules of a sentence that made it into the output.
  void mark_covered(SentenceView sentence);
  // Of the rules that some sentence can use.
  std::vector<RuleId> uncovered_rules() const;

 private:
  void drop_unaccepted();

  SentenceMaker maker_;
  std::unique_ptr<PackedParser> parser_;
  std::vector<bool> covered_;
  unsigned covering_attempt_ = 0;
  std::vector<uint16_t> batch_;
  std::vector<RuleId> reductions_;
};

}  // namespace shiftwork
