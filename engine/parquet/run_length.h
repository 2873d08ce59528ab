// Parquet's ways of packing integers.
#pragma once

#include <cstdint>
#include <span>

#include "engine/base/byte_buffer.h"

namespace shiftwork::parquet {

// Lowest bit first, padded to a multiple of eight values. `width` is from 1 to 8.
void pack_bits(std::span<const uint8_t> values, int width, ByteBuffer& out);

// The hybrid of runs and packed bits. For the wider values, `width` is 1, 2, 4 or a multiple of 8.
void write_runs(std::span<const uint8_t> values, int width, ByteBuffer& out);
void write_runs(std::span<const uint32_t> values, int width, ByteBuffer& out);

// DELTA_BINARY_PACKED, for values that differ by less than 2^kWidestDifference.
constexpr int kWidestDifference = 55;
void write_differences(std::span<const int64_t> values, ByteBuffer& out);

}  // namespace shiftwork::parquet
