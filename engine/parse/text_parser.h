#pragma once

#include "engine/block/block_parser.h"

namespace shiftwork {

std::unique_ptr<BlockParser> make_text_parser(const BlockContext& context, KeptScanner& kept);

}  // namespace shiftwork
