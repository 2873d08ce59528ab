// Writes sentences of tokens as text.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "inspect/generate/random.h"
#include "tablegen/grammar/grammar.h"

namespace shiftwork {

// Each token's text matches its pattern and converts. Whether neighbours stay apart is for a parse to confirm.
class Speller {
 public:
  Speller(const Grammar& grammar, uint64_t seed);

  // Per terminal, whether no text was found for it.
  std::vector<bool> unspellable() const;

  // Without `variety`, a token always has the same text, which satisfies grammars that compare texts.
  void append(std::span<const uint16_t> sentence, std::string& out, bool variety = true);

 private:
  using Pool = std::vector<std::string>;

  Pool make_pool(SymbolId token, const std::string& field);
  void choose_gap();

  const Grammar& grammar_;
  Random random_;
  // Per terminal, a pool for each field that it feeds; its occurrences in a sentence take them in turn.
  std::vector<std::vector<Pool>> pools_;
  std::vector<uint32_t> turns_;
  std::string gap_;  // skipped text between tokens
};

}  // namespace shiftwork
