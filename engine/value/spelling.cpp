#include "engine/value/spelling.h"

#include <charconv>
#include <cmath>

#include "engine/value/calendar.h"
#include "engine/value/clean_copy.h"

namespace shiftwork {
namespace {

enum class Quoting : uint8_t { kNone, kCell, kJson };

// The size of the well-formed character of several bytes at the front, or 0.
size_t multibyte_size(const char* text, size_t available) {
  auto byte = [&](size_t i) { return i < available ? static_cast<uint8_t>(text[i]) : 0; };
  auto trails = [&](size_t i) { return (byte(i) & 0xC0) == 0x80; };
  int lead = byte(0), second = byte(1);
  if (lead < 0xC2 || lead > 0xF4 || !trails(1)) return 0;
  if (lead < 0xE0) return 2;
  if (!trails(2) || (lead == 0xE0 && second < 0xA0) || (lead == 0xED && second > 0x9F)) return 0;
  if (lead < 0xF0) return 3;
  return trails(3) && !(lead == 0xF0 && second < 0x90) && !(lead == 0xF4 && second > 0x8F) ? 4 : 0;
}

// For a byte, or a vector of them. They are signed, so that those past ASCII are negative.
template <Quoting quoting, class Bytes>
auto needs_care(Bytes bytes) {
  if constexpr (quoting == Quoting::kJson) {
    return (bytes < 0x20) | (bytes == '"') | (bytes == '\\');
  } else if constexpr (quoting == Quoting::kCell) {
    return (bytes < 0) | (bytes == '"');
  } else {
    return bytes < 0;
  }
}

constexpr size_t kStride = sizeof(ByteVector);

// How many of kStride bytes come before the first that needs care.
template <Quoting quoting>
size_t plain_prefix(const char* text) {
  ByteVector bytes;
  std::memcpy(&bytes, text, kStride);
  return first_marked(needs_care<quoting>(bytes));
}

char* put_text(char* out, std::string_view text) { return std::copy(text.begin(), text.end(), out); }

char* put_hex(char* out, char byte, const char* digits) {
  out[0] = digits[static_cast<uint8_t>(byte) >> 4];
  out[1] = digits[byte & 15];
  return out + 2;
}

char* put_json_escape(char* out, char byte) {
  switch (byte) {
    case '"': return put_text(out, "\\\"");
    case '\\': return put_text(out, "\\\\");
    case '\n': return put_text(out, "\\n");
    case '\r': return put_text(out, "\\r");
    case '\t': return put_text(out, "\\t");
    case '\b': return put_text(out, "\\b");
    case '\f': return put_text(out, "\\f");
    default: return put_hex(put_text(out, "\\u00"), byte, "0123456789abcdef");
  }
}

// Spells the character at `in` and steps past it.
template <Quoting quoting>
char* put_character(char* out, const char*& in, const char* end, bool& valid) {
  char byte = *in;
  if (static_cast<int8_t>(byte) >= 0) {
    ++in;
    if (!needs_care<quoting>(static_cast<int8_t>(byte))) return put_text(out, {&byte, 1});
    return quoting == Quoting::kJson ? put_json_escape(out, byte) : put_text(out, "\"\"");
  }
  if (size_t size = multibyte_size(in, end - in)) {
    while (size-- > 0) *out++ = *in++;
    return out;
  }
  valid = false;
  ++in;
  return put_hex(put_text(out, quoting == Quoting::kJson ? "\\\\x" : "\\x"), byte, "0123456789ABCDEF");
}

template <Quoting quoting>
bool write_escaped(ByteBuffer& buffer, std::string_view text) {
  // Room for the worst case is made a piece at a time.
  constexpr size_t kPiece = 4096, kLongestEscape = 6;
  bool valid = true;
  if (quoting != Quoting::kNone) buffer.push('"');
  for (const char* in = text.data(), *end = in + text.size(); in != end;) {
    const char* stop = in + std::min<size_t>(end - in, kPiece);
    char* out = buffer.room(kLongestEscape * (stop - in) + 2 * kStride);
    while (in < stop) {
      if (static_cast<size_t>(end - in) >= kStride && static_cast<int8_t>(*in) >= 0) {
        size_t plain = plain_prefix<quoting>(in);
        std::memcpy(out, in, kStride);
        in += plain;
        out += plain;
        if (plain == kStride) continue;
      }
      out = put_character<quoting>(out, in, end, valid);
    }
    buffer.set_end(out);
  }
  if (quoting != Quoting::kNone) buffer.push('"');
  return valid;
}

// The shortest digits that read back the same, and never the spelling of an integer.
char* put_float(char* out, char* limit, double value) {
  double size = std::fabs(value);
  if (size != 0 && (size < 1e-5 || size >= 1e16)) {
    return std::to_chars(out, limit, value, std::chars_format::scientific).ptr;
  }
  char* end = std::to_chars(out, limit, value, std::chars_format::fixed).ptr;
  return std::find(out, end, '.') == end ? put_text(end, ".0") : end;
}

}  // namespace

bool is_utf8(std::string_view text) {
  for (const char* in = text.data(), *end = in + text.size(); in != end;) {
    size_t size = 1;
    if (static_cast<int8_t>(*in) < 0) {
      size = multibyte_size(in, end - in);
    } else if (static_cast<size_t>(end - in) >= kStride) {
      size = plain_prefix<Quoting::kNone>(in);
    }
    if (size == 0) return false;
    in += size;
  }
  return true;
}

bool write_utf8(ByteBuffer& out, std::string_view text) { return write_escaped<Quoting::kNone>(out, text); }
bool write_quoted_cell(ByteBuffer& out, std::string_view text) { return write_escaped<Quoting::kCell>(out, text); }
bool write_json_string(ByteBuffer& out, std::string_view text) { return write_escaped<Quoting::kJson>(out, text); }

bool write_bare_scalar(ByteBuffer& out, const Scalar& value) {
  if (value.type == Scalar::Type::kText || value.type == Scalar::Type::kJson) return write_utf8(out, value.text);
  constexpr size_t kLongestNumber = 32;
  char* end = out.room(kLongestNumber + value.text.size());
  switch (value.type) {
    case Scalar::Type::kBool: end = put_text(end, value.integer ? "true" : "false"); break;
    case Scalar::Type::kInt: end = std::to_chars(end, out.limit(), value.integer).ptr; break;
    case Scalar::Type::kFloat: end = std::isfinite(value.real) ? put_float(end, out.limit(), value.real) : end; break;
    case Scalar::Type::kNumber: end = put_text(end, value.text); break;
    case Scalar::Type::kTime: end = write_utc_time(end, civil_time(value.integer), value.text); break;
    default: break;
  }
  out.set_end(end);
  return true;
}

bool write_json_scalar(ByteBuffer& out, const Scalar& value) {
  if (value.type == Scalar::Type::kText) return write_json_string(out, value.text);
  if (value.type == Scalar::Type::kNull || (value.type == Scalar::Type::kFloat && !std::isfinite(value.real))) {
    out.append("null");
    return true;
  }
  if (value.type == Scalar::Type::kTime) out.push('"');
  bool valid = write_bare_scalar(out, value);
  if (value.type == Scalar::Type::kTime) out.push('"');
  return valid;
}

}  // namespace shiftwork
