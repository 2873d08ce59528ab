#pragma once

#include <memory>

#include "engine/block/block_parser.h"

namespace shiftwork {

// For tables with inner records of the method kElements.
std::unique_ptr<BlockParser> make_element_walker(const BlockContext& context, KeptScanner& kept);

}  // namespace shiftwork
