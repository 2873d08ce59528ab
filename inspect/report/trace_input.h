// From the bytes that `shiftwork trace` is given to sentences of tokens.
#pragma once

#include <string_view>
#include <vector>

#include "inspect/report/trace.h"

namespace shiftwork {

// Each line is a sentence of token names.
std::vector<TraceSentence> sentences_from_names(const Grammar& grammar, std::string_view input);

// Each record is a sentence. The lexer sees what the parser of `method` can shift, as in a real run; from where that
// parser fails, it tries every token. The grammar must have a lexer.
std::vector<TraceSentence> sentences_from_text(const Grammar& grammar, Method method, uint32_t max_states,
                                               std::string_view input);

}  // namespace shiftwork
