#pragma once

#include <optional>

#include "engine/drive/reference_parser.h"
#include "tests/support/random_grammar.h"

namespace shiftwork::test {

using Reductions = std::optional<std::vector<RuleId>>;  // nothing for a rejected sentence

inline Reductions reductions_of(ReferenceParser& parser, const Sentence& sentence) {
  parser.reset();
  for (SymbolId token : sentence) {
    if (parser.push(token) != ReferenceParser::Step::kShifted) return std::nullopt;
  }
  if (parser.push(kEndToken) != ReferenceParser::Step::kAccepted) return std::nullopt;
  return std::vector(parser.reductions().begin(), parser.reductions().end());
}

// All short strings, longer sentences, and near misses of those.
inline std::vector<Sentence> sample_strings(const Grammar& grammar, uint64_t seed) {
  std::vector<Sentence> strings = all_strings(grammar, 3);
  for (const Sentence& sentence : random_sentences(grammar, seed, 25)) {
    strings.push_back(sentence);
    strings.push_back(mutated(grammar, sentence, seed + strings.size()));
  }
  return strings;
}

}  // namespace shiftwork::test
