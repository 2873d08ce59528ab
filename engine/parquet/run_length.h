// Parquet's hybrid of run-length encoding and bit packing.
#pragma once

#include <cstdint>
#include <span>

#include "engine/base/byte_buffer.h"

namespace shiftwork::parquet {

// Lowest bit first, padded to a multiple of eight values. `width` is from 1 to 32.
void pack_bits(std::span<const uint32_t> values, int width, ByteBuffer& out);
void write_runs(std::span<const uint32_t> values, int width, ByteBuffer& out);

}  // namespace shiftwork::parquet
