#pragma once

#include "engine/block/block_parser.h"

namespace shiftwork {

// For tables that have layouts.
std::unique_ptr<BlockParser> make_match_parser(const BlockContext& context);

}  // namespace shiftwork
