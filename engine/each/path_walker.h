#pragma once

#include <memory>

#include "engine/block/block_parser.h"

namespace shiftwork {

// For tables with inner records of the method kPath, and for a sequence of documents that are themselves the records.
std::unique_ptr<BlockParser> make_path_walker(const BlockContext& context, KeptScanner& kept);

}  // namespace shiftwork
