// What the rules say of the terminators of `%records ending`, so that a bad record is rejected whole.
#pragma once

#include <vector>

#include "tablegen/lexer/pattern_union.h"

namespace shiftwork {

// Per terminal, 1 or -1 for the brackets between which a terminator does not end the record, and else 0.
std::vector<int8_t> find_record_brackets(const Grammar& grammar);

std::vector<Terminator> describe_terminators(const Grammar& grammar, const std::vector<int8_t>& nesting);

// Whether a pattern is free text, which starts with almost anything, and can run over one of the framing's brackets.
bool hides_brackets(const PatternSet& set, const Framing& framing, uint32_t pattern);

}  // namespace shiftwork
