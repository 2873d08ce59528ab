#pragma once

#include "engine/block/block_parser.h"

namespace shiftwork {

// For InputKind::kNames and kTokens.
std::unique_ptr<BlockParser> make_token_parser(const BlockContext& context);

}  // namespace shiftwork
