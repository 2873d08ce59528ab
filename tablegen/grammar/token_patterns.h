#pragma once

#include "tablegen/grammar/grammar.h"

namespace shiftwork {

// Sets each token's Symbol::pattern to what its lexer rules match, less any trailing context.
void unite_token_patterns(Grammar& grammar);

// Whether a token's text is always a match of its Symbol::pattern, which %more, keep and leave undo.
bool text_fits_pattern(const Grammar& grammar, SymbolId token);

}  // namespace shiftwork
