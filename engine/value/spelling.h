// How values are spelled in output. A byte that is not UTF-8 becomes four characters, as \xE9, and the functions
// that may meet one return false if they did. None reads past its text.
#pragma once

#include <string_view>

#include "engine/base/byte_buffer.h"
#include "engine/value/scalar.h"

namespace shiftwork {

bool is_utf8(std::string_view text);
bool write_utf8(ByteBuffer& out, std::string_view text);
// In quotes, with each quote doubled.
bool write_quoted_cell(ByteBuffer& out, std::string_view text);
bool write_json_string(ByteBuffer& out, std::string_view text);

bool write_json_scalar(ByteBuffer& out, const Scalar& value);
// As in JSON, but without quotes and escapes, and nothing for null.
bool write_bare_scalar(ByteBuffer& out, const Scalar& value);

}  // namespace shiftwork
