// Each call appends one whole gzip member or zstd frame. Concatenated, they are a valid file.
#pragma once

#include <string_view>

#include "engine/base/byte_buffer.h"

namespace shiftwork {

// For less than 2 GiB.
void append_gzip_member(std::string_view bytes, ByteBuffer& out);
void append_zstd_frame(std::string_view bytes, ByteBuffer& out);

}  // namespace shiftwork
