// From a deterministic pushdown automaton that accepts by empty stack to an LR(0) grammar of its language.
#pragma once

#include <string>

namespace shiftwork {

// `source` has a line `start STATE SYMBOL` and a line `STATE INPUT SYMBOL -> STATE SYMBOL...` per move, the new top
// first. Returns text that is both a .lr grammar and Bison input, without useless rules. Throws GrammarError.
std::string grammar_from_dpda(const std::string& source, const std::string& file);

}  // namespace shiftwork
