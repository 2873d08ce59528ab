#pragma once

#include "engine/each/expander.h"

namespace shiftwork {

// The parser of an input whose records lie inside documents or in a sequence of them, and null for any other.
// `make_parser` gives that of whole records.
std::unique_ptr<BlockParser> make_each_parser(const BlockContext& context, KeptScanner& kept,
                                              const ParserMaker& make_parser);

}  // namespace shiftwork
