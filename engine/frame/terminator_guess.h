#pragma once

#include "engine/frame/open_block.h"

namespace shiftwork {

// For `%records ending` with a forecast table: reads the block and `overhang` more, and returns where its first record
// seems to start, or kUnlimited.
uint64_t guess_after_terminator(OpenBlock& block, uint64_t overhang);

}  // namespace shiftwork
