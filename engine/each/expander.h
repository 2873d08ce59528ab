#pragma once

#include <functional>
#include <memory>

#include "engine/block/block_parser.h"

namespace shiftwork {

using ParserMaker = std::function<std::unique_ptr<BlockParser>(const BlockContext&)>;

// For tables with inner records of any method: `make_parser` gives the parser of the outer records, whose nodes are
// searched.
std::unique_ptr<BlockParser> make_expander(const BlockContext& context, const ParserMaker& make_parser);

}  // namespace shiftwork
