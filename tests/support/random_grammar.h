// Seeded random grammars and sentences, the same on every platform.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tablegen/grammar/grammar.h"

namespace shiftwork::test {

struct GrammarShape {
  bool precedence = false;  // with %left, %right, %nonassoc, %precedence and %prec
  uint32_t max_nonterminals = 5, max_tokens = 4, max_alternatives = 3, max_length = 4;
};

// Text that is valid both as .lr and as Bison input. Its tokens are 'a', 'b', ... and its start symbol derives a
// sentence. It may have useless rules, and more often than not has conflicts.
std::string random_grammar(uint64_t seed, const GrammarShape& shape = {});

using Sentence = std::vector<SymbolId>;  // without $end

// Sentences of the grammar, none much longer than `length`. Tables with resolved conflicts may reject some.
std::vector<Sentence> random_sentences(const Grammar& grammar, uint64_t seed, size_t count, size_t length = 12);

// `sentence` with one token inserted, dropped or replaced.
Sentence mutated(const Grammar& grammar, Sentence sentence, uint64_t seed);

// Every string of up to `length` of the tokens that rules use, shorter ones first.
std::vector<Sentence> all_strings(const Grammar& grammar, size_t length);

// As `--from names` reads it: "'a' 'b'".
std::string token_names(const Grammar& grammar, const Sentence& sentence);

}  // namespace shiftwork::test
