// A minimal DFA, for people and for Graphviz.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "tablegen/regex/characters.h"
#include "tablegen/regex/dfa.h"

namespace shiftwork {

// `alphabet` holds the bytes that input may contain. The dead state is counted only if these can reach it.
std::string dfa_table(const Dfa& dfa, const ByteSet& alphabet);
std::string dfa_graphviz(const Dfa& dfa);

// The inside of a class, with three or more neighbours as a range.
std::string spell_ranges(const ByteSet& bytes, const std::function<std::string(uint8_t)>& spell);
// As a regex would spell them: `a`, `[0-9a-f]`, `[^\n]`.
std::string spell_bytes(const ByteSet& bytes);
// As a grammar's literal would spell it.
std::string spell_text(std::string_view text);

}  // namespace shiftwork
